import { captures } from '../../imports/need.js';
import { type Port, textOf } from '../port.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

const FLAT_TYPE = /export (?:type (\w+) =|interface (\w+)) \{([^{}]*)\}/g;
const FLAT_OBJECT = /(?<!\$)\{\s*\w+:(?:[^{}]|\$\{[^{}]*\})*\}/g;

function bodiesOf(text: string): Map<string, string> {
  return new Map(Array.from(text.matchAll(FLAT_TYPE), ([, alias, name, body = '']) => [alias ?? name ?? '', body]));
}

function leavesOut(list: string, field: string): boolean {
  return (list.match(FLAT_OBJECT) ?? []).some((object) => !object.includes(field) && !object.includes('...'));
}

/** Reads the lists that are declared with the type, or written into a prop of that type. The type check finds the rest. */
function checkUsers({ site, outcome }: Draft, type: string, field: string): Obstacle | null {
  const find = (needles: string[]): readonly string[] => site.mentions.find({ language: 'script', needles });
  const matches = (path: string, pattern: string): string[] =>
    captures(outcome.text(path) ?? '', new RegExp(pattern, 'g'));
  const typed = find([`: ${type}[]`]);
  const props = new Set(typed.flatMap((path) => matches(path, String.raw`(\w+)\??: ${type}\[\];`)));
  const openings = [`: ${type}\\[\\] = (?:\\$derived\\()?`, ...[...props].map((prop) => `${prop}=[{"]`)];
  const list = String.raw`(?:${openings.join('|')})\[([^;]*?)\](?:\)?;|\)?\n\n|["}][\s>])`;
  const passing = props.size > 0 ? find([...props].flatMap((prop) => [`${prop}={[`, `${prop}="[`])) : [];
  const user = [...typed, ...passing].find((path) => matches(path, list).some((entries) => leavesOut(entries, field)));
  return user ? { note: `It makes ${field} required in ${type}, and ${user} leaves it out.` } : null;
}

/** A shared type does not get stricter than the app's own values. */
export function checkRequiredFields(draft: Draft, port: Port): Obstacle | null {
  if (!port.from?.includes('/types/')) return null;
  const after = bodiesOf(textOf(port) ?? '');
  return firstObstacle(bodiesOf(draft.site.files.text(port.from) ?? ''), ([type, body]) => {
    const required = captures(body, /\s(\w+)\?:/g).filter((field) => after.get(type)?.includes(` ${field}:`));
    return firstObstacle(required, (field) => checkUsers(draft, type, field));
  });
}

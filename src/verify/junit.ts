export interface TestResult {
  state: 'passed' | 'failed' | 'skipped';
  /** The failure's text. */
  message: string;
}

/** By class and test name. */
export type TestResults = Map<string, TestResult>;

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', quot: '"', apos: "'", amp: '&', '#10': '\n', '#13': '' };
const MAX_MESSAGE_LENGTH = 600;

const decode = (xml: string): string => xml.replace(/&(#?\w+);/g, (all, name: string) => ENTITIES[name] ?? all);

function parseCase(xml: string): [string, TestResult] {
  const tag = xml.slice(0, xml.indexOf('>') + 1);
  const attribute = (name: string): string => decode(new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '');
  const name = [attribute('class') || attribute('classname'), attribute('name')].filter(Boolean).join('::');
  const body = tag.endsWith('/>') ? '' : xml.slice(tag.length);
  const failure = /<(?:failure|error)\b[^<>]*>([^<]*)/.exec(body);
  if (!failure) return [name, { state: body.includes('<skipped') ? 'skipped' : 'passed', message: '' }];
  // The text starts with the test's name: in full for PHPUnit, and for Pest short and with nothing between.
  const text = decode(failure[1] ?? '');
  const repeated = [name, attribute('name')].find((start) => text.startsWith(start)) ?? '';
  return [name, { state: 'failed', message: text.slice(repeated.length).trim().slice(0, MAX_MESSAGE_LENGTH) }];
}

/** Reads the JUnit report of PHPUnit or Pest, in which `<` and `>` appear only as markup. Null when it is cut short. */
export function parseJunit(xml: string): TestResults | null {
  if (!xml.trimEnd().endsWith('</testsuites>')) return null;
  const results: TestResults = new Map();
  for (const [name, result] of xml.split('<testcase').slice(1).map(parseCase)) {
    // Of two tests with one name, the failing one counts.
    if (results.get(name)?.state !== 'failed') results.set(name, result);
  }
  return results;
}

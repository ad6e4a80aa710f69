import { type KitHistory, pathOf, type Step } from '../kits/history.js';
import { packageNames, parseManifest } from '../manifests/json.js';

/** The npm packages that the kit swapped for another by changing nothing but the name in its imports. */
export function packageSuccessors(history: KitHistory): [old: string, successor: string][] {
  const textOf = (step: Step, side: 'before' | 'after'): string => history.text(step[side]?.oid ?? '') ?? '';
  return history.commits.flatMap(({ steps }) => {
    const manifest = steps.find((step) => pathOf(step) === 'package.json');
    if (!manifest) return [];
    const before = packageNames(parseManifest(textOf(manifest, 'before')));
    const after = packageNames(parseManifest(textOf(manifest, 'after')));
    const added = after.filter((name) => !before.includes(name));
    const pairs = before.flatMap((old) =>
      after.includes(old) ? [] : added.map((name): [string, string] => [old, name]),
    );
    const sortedLines = (text: string): string => text.split('\n').sort().join('\n');
    return pairs.filter(([old, name]) =>
      steps.some((step) => {
        const text = textOf(step, 'before');
        return (
          text.includes(`'${old}'`) &&
          sortedLines(text.replaceAll(`'${old}'`, `'${name}'`)) === sortedLines(textOf(step, 'after'))
        );
      }),
    );
  });
}

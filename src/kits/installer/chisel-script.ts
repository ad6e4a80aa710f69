/** What the installer's script does, beyond marked blocks, when a feature is declined. */
export interface DeclineRule {
  deletes: string[];
  packages: string[];
  /** Short names of the imports, traits and interfaces that leave the User model. */
  userNames: string[];
}

/** By the feature's tag. */
export type ChiselRules = Record<string, DeclineRule>;

function quoted(source: string): string[] {
  return [...source.replace(/\$paths\['\w+'\]/g, '').matchAll(/'([^']+)'/g)].map(([, text = '']) => text);
}

function readPaths(source: string): Map<string, string[]> {
  const entries = [...source.matchAll(/'(\w+)'\s*=>\s*(\[[^\]]*\]|'[^']*')/g)];
  return new Map(entries.map(([, key = '', value = '']) => [key, quoted(value)]));
}

/** Reads the lists out of chisel.php and chisel-paths.php, which are never run, and adds them to `rules`. */
export function addChiselRules(rules: ChiselRules, script: string, pathsFile: string): void {
  const paths = readPaths(`${pathsFile}\n${script}`);
  const values = (source: string): string[] => [
    ...quoted(source),
    ...[...source.matchAll(/\$paths\['(\w+)'\]/g)].flatMap(([, key = '']) => paths.get(key) ?? []),
  ];
  for (const section of script.split(/->(?=selected(?:Any)?\(|apply\()/)) {
    const tag = /^selected\(\s*'\w+',\s*'([\w-]+)'/.exec(section)?.[1];
    if (tag === undefined) continue;
    const declined = section.slice(section.search(/\belse:|$/));
    const all = (call: RegExp): string[] => [...declined.matchAll(call)].flatMap(([, list = '']) => values(list));
    const known = rules[tag] ?? { deletes: [], packages: [], userNames: [] };
    const userNames = all(/->remove(?:Import|Trait|Interface)\(([^)]*)\)/g).map((name) => name.replace(/.*\\/, ''));
    rules[tag] = {
      deletes: [...new Set([...known.deletes, ...all(/->files?\(([^()]*)\)\s*->delete\(/g)])],
      packages: [...new Set([...known.packages, ...all(/->npm\(\)\s*->remove\(([^)]*)\)/g)])],
      userNames: [...new Set([...known.userNames, ...userNames])],
    };
  }
}

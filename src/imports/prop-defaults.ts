/** The string defaults of a component's props: destructured in React and Svelte, or given to Vue's withDefaults. */
function defaultsOf(text: string): Map<string, string> {
  const vue = /withDefaults\([\s\S]*?\(\),\s*\{([^}]*)/.exec(text)?.[1] ?? '';
  const pairs = [...vue.matchAll(/(\w+): ['"]([^'"]*)['"]/g), ...text.matchAll(/[{,]\s*(\w+) = ['"]([^'"]*)['"]/g)];
  return new Map(pairs.map(([, name = '', value = '']) => [name, value]));
}

/** The props that were there before and now have another default. */
export function changedDefaults(before: string, after: string): string[] {
  const old = defaultsOf(before);
  return [...defaultsOf(after)].flatMap(([name, value]) =>
    old.get(name) !== value && (old.has(name) || before.includes(` ${name}?:`)) ? [name] : [],
  );
}

/** Whether the markup uses the component somewhere without that prop. */
export function leavesOut(text: string, component: string, prop: string): boolean {
  const tags = text.match(new RegExp(String.raw`<${component}(?![\w.-])(?:=>|[^>])*`, 'g')) ?? [];
  return tags.some((tag) => !new RegExp(String.raw`[\s:{]${prop}\b`).test(tag));
}

// The installer runs the formatters after Chisel. These are the two things that they always do to its leftovers.

export function tidyBlankLines(text: string): string {
  return text
    .replace(/\n{3,}/g, '\n\n')
    .replace(/\n\n(?=[ \t]*(?:[}\])]|<\/script>))/g, '\n')
    .replace(/([{[(])\n\n/g, '$1\n')
    .replace(/\n+$/, '\n');
}

function uses(text: string, name: string): number {
  return text.match(new RegExp(String.raw`(?<![\w$/\\'-])${name}(?![\w$])`, 'g'))?.length ?? 0;
}

/** Drops the imports that only the removed blocks used. */
export function dropOrphanedImports(original: string, text: string): string {
  const body = (source: string): string => source.replace(/^use [\w\\ ]+;$|^[ \t]*import\s[^;]*;$/gm, '');
  const [before, after] = [body(original), body(text)];
  const isOrphan = (name: string): boolean => uses(after, name) === 0 && uses(before, name) > 0;
  return text
    .replace(/^use [\w\\]+\\(\w+);\n/gm, (line, name: string) => (isOrphan(name) ? '' : line))
    .replace(/^[ \t]*import (?:type )?(\w+) from [^;]+;\n/gm, (line, name: string) => (isOrphan(name) ? '' : line))
    .replace(/^([ \t]*import (?:type )?)\{([^}]*)\}( from [^;]+;\n)/gm, (line, start, list: string, end) => {
      const names = list.split(',').flatMap((name) => name.trim() || []);
      const kept = names.filter((name) => !isOrphan(name.replace(/.*\s/, '')));
      if (kept.length === names.length) return line;
      return kept.length === 0 ? '' : `${start}{ ${kept.join(', ')} }${end}`;
    });
}

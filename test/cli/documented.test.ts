import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { EXIT } from '../../src/cli/outcome.js';
import { Output } from '../../src/cli/output.js';
import { buildProgram } from '../../src/cli/program.js';
import { parseSettings } from '../../src/settings/read.js';
import { checksSchema, settingsSchema } from '../../src/settings/schema.js';

function page(name: string): string {
  return readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
}

/** What the pattern's group matches in the first column of the tables under a heading. */
function documented(text: string, heading: string, pattern: RegExp): Set<string | undefined> {
  const section = text
    .split(/^## /m)
    .find((part) => part.startsWith(`${heading}\n`) || part.startsWith(`# ${heading}`));
  const cells = [...(section ?? '').matchAll(/^\| (.+?) \|/gm)].map(([, cell]) => cell ?? '');
  return new Set(cells.flatMap((cell) => [...cell.matchAll(pattern)].map(([, name]) => name)));
}

describe('docs/cli.md', () => {
  const text = page('cli');
  const program = buildProgram(new Output(false), () => {});

  it('lists exactly the commands', () => {
    const names = program.commands.map((command) => command.name());
    expect(documented(text, 'The command line', /`upgrade-kit (\w+)/g)).toEqual(new Set(names));
  });

  it('lists exactly the flags', () => {
    const options = [program, ...program.commands].flatMap((command) => command.createHelp().visibleOptions(command));
    const flags = options.flatMap(({ short, long }) => [short, long]).filter(Boolean);
    expect(documented(text, 'Flags', /`(-[\w-]+)/g)).toEqual(new Set(flags));
  });

  it('lists exactly the exit codes', () => {
    expect(documented(text, 'Exit codes', /(\d+)/g)).toEqual(new Set(Object.values(EXIT).map(String)));
  });
});

describe('docs/settings.md', () => {
  const text = page('settings');
  const topKeys = Object.keys(settingsSchema.shape);

  it('lists exactly the settings', () => {
    const keys = [...topKeys, ...Object.keys(checksSchema.shape).map((key) => `checks.${key}`)];
    expect(documented(text, 'Keys', /`([\w.]+)`/g)).toEqual(new Set(keys));
  });

  it('opens with a valid example of every key', async () => {
    const settings = await parseSettings(Buffer.from(/```yaml\n([^`]+)```/.exec(text)?.[1] ?? ''));
    expect(Object.keys(settings).sort()).toEqual(topKeys.sort());
  });
});

import { z } from 'zod';
import { KITS, VARIANTS } from '../kits/kit.js';

// Every `error` completes the sentence "<key> must be …".

function oneOf<const Values extends readonly [string, ...string[]]>(values: Values) {
  return z.enum(values, { error: `one of ${values.join(', ')}` });
}

function text(expected: string, pattern = /\S/) {
  return z.string({ error: expected }).regex(pattern, { error: expected });
}

/** A single value stands for a list of one. */
function listOf(entry: z.ZodString, expected: string) {
  return z.union([z.array(entry), entry], { error: expected });
}

const INSIDE_REPOSITORY = /^(?![/\\]|[A-Za-z]:)(?!(.*[/\\])?\.\.([/\\]|$)).+$/;
const BRANCH_NAME = /^(?![-/.])(?!.*(\.\.|\/\/|\/\.|@\{))(?!.*(\/|\.|\.lock)$)[^\s~^:?*[\\]+$/;
const LOGIN_OR_TEAM = /^@?[A-Za-z0-9][\w-]*(\/[\w.-]+)?$/;
const WINDOW = 'a whole number of commits, 1 or more, or all';
const MINUTES = 'a whole number of minutes from 1 to 360';

function command(check: string) {
  return text('a shell command, or off')
    .optional()
    .describe(`The shell command for ${check}, in place of the one that upgrade-kit would find, or off.`);
}

export const checksSchema = z.strictObject({
  build: command('the build'),
  types: command('the type check'),
  tests: command('the tests'),
  ignore: listOf(text('the name of a check'), 'a list of check names')
    .optional()
    .describe('CI checks to leave out of the verdict, by name or glob.'),
  timeout: z
    .int({ error: MINUTES })
    .min(1, { error: MINUTES })
    .max(360, { error: MINUTES })
    .optional()
    .describe('Minutes to wait for CI, and to allow each check that upgrade-kit runs itself.'),
});

export const settingsSchema = z
  .strictObject(
    {
      kit: oneOf(KITS).optional().describe('The starter kit that the app came from. Default: detected.'),
      variant: oneOf(VARIANTS).optional().describe("The kit's branch. Default: detected."),
      root: text('a folder inside the repository, such as apps/web', INSIDE_REPOSITORY)
        .optional()
        .describe("The app's folder, from the top of the repository. Default: detected."),
      base: text('the name of a branch', BRANCH_NAME)
        .optional()
        .describe('The branch that pull requests target. Default: the default branch.'),
      window: z
        .union([z.int().min(1, { error: WINDOW }), z.literal('all')], { error: WINDOW })
        .optional()
        .describe("How many of the kit's latest commits the catalog covers. Default: 100."),
      schedule: oneOf(['weekly', 'off'])
        .optional()
        .describe('Whether the App keeps a catalog issue up to date. Default: weekly.'),
      ignore: listOf(text("a feature's name"), 'a list of feature names')
        .optional()
        .describe('Features to leave out of the catalog and of catch-up.'),
      protect: listOf(text('a glob'), 'a list of globs').optional().describe('Globs of files that are never changed.'),
      untouched: oneOf(['apply', 'ask'])
        .optional()
        .describe('What happens to a file that you never changed. Default: apply.'),
      labels: listOf(text('a label of at most 50 characters', /^\S.{0,49}$/u), 'a list of labels')
        .optional()
        .describe('Labels to put on each pull request.'),
      reviewers: listOf(text('a GitHub login or org/team', LOGIN_OR_TEAM), 'a list of GitHub logins or org/team names')
        .optional()
        .describe('People and teams to ask for a review of each pull request.'),
      checks: z
        .union([checksSchema, z.literal(['off', false])], {
          error: 'off, or a map with build, types, tests, ignore or timeout',
        })
        .optional()
        .describe('How an upgrade is verified, or off.'),
    },
    { error: 'a map of settings, one "key: value" on each line' },
  )
  .meta({ title: 'upgrade-kit settings', description: 'The file .github/upgrade-kit.yml. Every key is optional.' });

/** What editors validate against; `schema/upgrade-kit.schema.json` holds it. */
export function settingsJsonSchema(): object {
  return z.toJSONSchema(settingsSchema, { target: 'draft-7', io: 'input' });
}

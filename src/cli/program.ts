import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { UpgradeKitError } from '../errors.js';
import { KITS, VARIANTS } from '../kits/kit.js';
import type { ApplyOptions, CommonOptions, PlanOptions } from './options.js';
import { EXIT, errorOutcome, type Outcome } from './outcome.js';
import { Output } from './output.js';
import type { AppContext, Recall } from './with-app.js';

const FEATURES = 'ids, aliases, words of a title, kit commits or kit PR numbers, separated by commas; or catch-up';

const EPILOGUE = `
Examples:
  upgrade-kit list -C ~/code/my-app
  upgrade-kit plan toast
  upgrade-kit apply toast,2fa-fix
  upgrade-kit apply catch-up --yes --accept-clean

Exit codes: 0 done, 1 failure, 2 usage, 3 refused or needs a decision, 4 regression.`;

function parseWindow(value: string): number | 'all' {
  if (value.toLowerCase() === 'all') return 'all';
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError('Give a number of commits, 1 or more, or all.');
}

function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((value) => {
    if (choices.includes(value.toLowerCase())) return value.toLowerCase();
    throw new InvalidArgumentError(`Give one of ${choices.join(', ')}.`);
  });
}

/** The source and its build in dist/ lie at different depths below package.json. */
function version(): string {
  const path = import.meta.url.endsWith('.ts') ? '../../package.json' : '../../../package.json';
  return JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8')).version;
}

/** Each command loads its code when it runs, so that `list` pays for neither prompts nor the server. */
export function buildProgram(output: Output, finish: (outcome: Outcome) => void): Command {
  const program = new Command('upgrade-kit')
    .description('Brings later features and fixes of the Laravel starter kits into your app.')
    .version(version())
    .option('-C, --dir <dir>', 'the app, or any folder in its repository', '.')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .addHelpText('after', EPILOGUE)
    .exitOverride();

  const appCommand = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--json', 'print one JSON document')
      .addOption(choiceOption('--kit <kit>', 'the kit, in place of detection', KITS))
      .addOption(choiceOption('--variant <variant>', "the kit's branch, in place of detection", VARIANTS))
      .option('--window <n|all>', "how many of the kit's latest commits to look at (default: 100)", parseWindow)
      .option('--strict', 'ask before changing any existing file, even one that you never touched');

  const onApp = async (
    command: Command,
    work: (context: AppContext) => Promise<Outcome>,
    recall?: Recall,
  ): Promise<void> => {
    const { withApp } = await import('./with-app.js');
    finish(await withApp(command.optsWithGlobals<CommonOptions>(), output, work, recall));
  };

  appCommand('detect', 'say which kit and branch the app came from, and why').action(async (_, command: Command) =>
    onApp(command, (await import('./detect.js')).detect),
  );
  appCommand('list', 'list the features and fixes that the app lacks').action(async (_, command: Command) => {
    const { list, recallList } = await import('./list.js');
    await onApp(command, list, recallList);
  });
  appCommand('plan', 'show what features would change, and write nothing')
    .argument('<features...>', FEATURES)
    .option('--diff', 'also show the diffs of the files that are applied without asking')
    .action(async (names: string[], options: PlanOptions, command: Command) => {
      const { plan } = await import('./plan.js');
      await onApp(command, (context) => plan(context, names, options));
    });
  appCommand('apply', 'commit features on a new branch; without names, choose from a list')
    .argument('[features...]', FEATURES)
    .option('-y, --yes', 'ask nothing, and leave undone whatever needs a yes')
    .option('--accept-clean', 'say yes to everything that loses none of your text')
    .option('--no-install', 'do not update lockfiles or install packages')
    .option('--no-verify', 'do not run the checks')
    .action(async (names: string[], _, command: Command) => {
      const { apply } = await import('./apply/apply.js');
      await onApp(command, (context) => apply(context, names, command.optsWithGlobals<ApplyOptions>()));
    });
  program
    .command('serve')
    .description('run the GitHub App: webhooks and a worker')
    .action(async () => (await import('../server/serve.js')).serve(process.env));
  program
    .command('worker')
    .description("run only a worker, on the App's Redis queue")
    .action(async () => (await import('../server/serve.js')).work(process.env));
  return program;
}

function usageError({ code, message }: CommanderError): UpgradeKitError {
  const cause =
    code === 'commander.help' ? 'Give a command.' : message.replace(/^error: (.)/, (_, first) => first.toUpperCase());
  return new UpgradeKitError('usage', 'usage', `${cause}\nSee: upgrade-kit --help`);
}

/** Runs a command line and returns its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  // Read before parsing, so that a mistake in the arguments is answered in JSON too.
  const output = new Output(args.includes('--json'));
  let exitCode: number = EXIT.done;
  try {
    const program = buildProgram(output, (outcome) => {
      exitCode = output.finish(outcome);
    });
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
    return output.finish(errorOutcome(error instanceof CommanderError ? usageError(error) : error));
  }
}

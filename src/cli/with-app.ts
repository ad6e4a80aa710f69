import { join } from 'node:path';
import { dataDir } from '../data-dir.js';
import type { DetectedApp, Detection } from '../detect/detection.js';
import type { EngineOptions } from '../engine/options.js';
import { KitCache } from '../kits/cache.js';
import { terminalLine } from '../render/escape.js';
import { SETTINGS_PATHS } from '../settings/read.js';
import type { CommonOptions } from './options.js';
import { errorOutcome, type Outcome } from './outcome.js';
import type { Output } from './output.js';
import { openWorkspace, type Workspace } from './workspace.js';

/** What a command has to work with once the app is known. */
export interface AppContext extends Workspace {
  app: DetectedApp;
  evidence: string[];
  engine: EngineOptions;
  output: Output;
}

type Undecided = Exclude<Detection, { outcome: 'decided' }>;

export function evidenceLines(evidence: readonly string[]): string[] {
  return evidence.map((line) => `  - ${terminalLine(line)}`);
}

function howToAnswer({ setting, choices }: NonNullable<Undecided['answer']>): string {
  const flags = choices.map((choice) => `${setting === 'root' ? '-C' : `--${setting}`} ${choice}`).join(' or ');
  return `Answer with ${flags}. To keep the answer, set "${setting}:" in ${SETTINGS_PATHS[0]}.`;
}

function undecidedOutcome({ app, evidence, message, answer }: Undecided): Outcome {
  return {
    exit: 'refused',
    document: { app, evidence, answer, features: [] },
    text: evidence.length === 0 ? '' : ['Evidence:', ...evidenceLines(evidence)].join('\n'),
    problem: answer === undefined ? message : `${message}\n${howToAnswer(answer)}`,
  };
}

/** An answer from an earlier run, if that still holds. */
export type Recall = (engine: EngineOptions, output: Output) => Promise<Outcome | undefined>;

/** Detects the app and runs a command on it. However that ends, the outcome names the app. */
export async function withApp(
  options: CommonOptions,
  output: Output,
  command: (context: AppContext) => Promise<Outcome>,
  recall?: Recall,
): Promise<Outcome> {
  const workspace = await openWorkspace(options);
  const { repository, commit, settings } = workspace;
  const kits = new KitCache({ dataDir: dataDir(), upstream: process.env.UPGRADE_KIT_UPSTREAM || undefined });
  const mergeCacheDir = join(dataDir(), 'merges');
  const engine = {
    repository,
    commit,
    settings,
    kits,
    mergeCacheDir,
    onProgress: output.progress,
    onWarning: output.warn,
  };
  const recalled = await recall?.(engine, output);
  if (recalled) return recalled;

  const { detectApp } = await import('../engine/upgrader.js');
  const detection = await detectApp(engine);
  if (detection.outcome !== 'decided') return undecidedOutcome(detection);

  const { app, evidence } = detection;
  const outcome = await command({ ...workspace, app, evidence, engine, output }).catch(errorOutcome);
  return { ...outcome, document: { app, ...outcome.document } };
}

export interface JobConfig {
  /** Counted as GitHub reports it: the packed size of the whole history. */
  maxRepositoryMegabytes: number;
  maxFeaturesPerCommand: number;
  /** Per repository. */
  maxCommandsPerHour: number;
  /** How long after a push CI may take to show up at all. */
  ciGraceMs: number;
  /** How long after a push CI may take to finish. */
  ciDeadlineMs: number;
}

export function readJobConfig(_env: NodeJS.ProcessEnv): JobConfig {
  return {
    maxRepositoryMegabytes: 5000,
    maxFeaturesPerCommand: 20,
    maxCommandsPerHour: 60,
    ciGraceMs: 5 * 60_000,
    ciDeadlineMs: 2 * 60 * 60_000,
  };
}

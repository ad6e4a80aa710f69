import { UpgradeKitError } from '../src/errors.js';

export interface JobConfig {
  /** Counted as GitHub reports it: the packed size of the whole history. */
  maxRepositoryMegabytes: number;
  maxFeaturesPerCommand: number;
  /** Per repository. */
  maxCommandsPerHour: number;
}

function limit(env: NodeJS.ProcessEnv, name: string, fallback: number): number {
  const value = Number(env[name] || fallback);
  if (Number.isInteger(value) && value > 0) return value;
  throw new UpgradeKitError('usage', 'bad-limit', `${name} is "${env[name]}". Give a whole number above 0.`);
}

export function readJobConfig(env: NodeJS.ProcessEnv): JobConfig {
  return {
    maxRepositoryMegabytes: limit(env, 'UPGRADE_KIT_MAX_REPOSITORY_MB', 5000),
    maxFeaturesPerCommand: limit(env, 'UPGRADE_KIT_MAX_FEATURES', 20),
    maxCommandsPerHour: limit(env, 'UPGRADE_KIT_MAX_COMMANDS_PER_HOUR', 60),
  };
}

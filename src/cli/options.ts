import type { Kit, Variant } from '../kits/kit.js';

export interface CommonOptions {
  dir: string;
  json?: boolean;
  kit?: Kit;
  variant?: Variant;
  window?: number | 'all';
  strict?: boolean;
}

export interface PlanOptions {
  diff?: boolean;
}

export interface ApplyOptions extends CommonOptions {
  yes?: boolean;
  acceptClean?: boolean;
  install: boolean;
  verify: boolean;
}

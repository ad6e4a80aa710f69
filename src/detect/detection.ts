import type { Kit, Variant } from '../kits/kit.js';

export interface DetectedApp {
  /** The app's folder in the repository; `.` at the top. */
  root: string;
  kit: Kit;
  variant: Variant;
}

export type Detection =
  | { outcome: 'decided'; app: DetectedApp; evidence: string[] }
  | {
      /** `refused`: not an app from a supported kit. `question`: the evidence is mixed. */
      outcome: 'refused' | 'question';
      app: { root: string; kit: Kit | null; variant: Variant | null };
      evidence: string[];
      /** The reason or the question, in plain text. */
      message: string;
      /** For a question: the setting that answers it, and its likely values. */
      answer?: { setting: 'kit' | 'variant' | 'root'; choices: string[] };
    };

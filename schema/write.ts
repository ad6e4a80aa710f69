import { writeFileSync } from 'node:fs';
import { settingsJsonSchema } from '../src/settings/schema.js';

writeFileSync(
  new URL('upgrade-kit.schema.json', import.meta.url),
  `${JSON.stringify(settingsJsonSchema(), null, 2)}\n`,
);

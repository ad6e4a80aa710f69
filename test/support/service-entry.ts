// `upgrade-kit serve` or `worker`, with the worker's waits shortened so that a test need not sit them out.
import { serve, work } from '../../src/server/serve.js';

await (process.argv[2] === 'serve' ? serve : work)(process.env, { lockMs: 4000, retryMs: 50 });

// `upgrade-kit serve` or `worker`, with the worker's waits shortened so that a test need not sit them out.
import { serve, work } from '../../src/server/serve.js';

const tuning = { lockMs: 4000, retryMs: 50 };
const NORMAL_PRIORITY = 0;
await (process.argv[2] === 'serve' ? serve(process.env, tuning) : work(process.env, tuning, NORMAL_PRIORITY));

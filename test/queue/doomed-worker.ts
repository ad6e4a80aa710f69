// A worker for the test to kill. It stores a schedule and three jobs, and hangs in the first that it gets.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogJob, pullJob, Rig } from './rig.js';

const rig = await Rig.open(JSON.parse(process.argv[2] ?? ''));
await rig.queue.scheduleWeekly(catalogJob(1));
await rig.queue.enqueue(pullJob(1), { id: 'job-running' });
await rig.queue.enqueue(pullJob(2), { id: 'job-next' });
await rig.queue.enqueue(pullJob(3), { id: 'job-later', delayMs: 3_600_000 });
await rig.work(
  (_, { workDir }) => {
    writeFileSync(join(workDir, 'clone'), '');
    console.log('hanging');
    return new Promise(() => {});
  },
  { concurrency: 1, lockMs: 2000 },
);

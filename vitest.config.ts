import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Much of a test's time is spent waiting for other processes, so no core is held back.
    maxWorkers: '100%',
    // Tests run real git, queues and package managers; none of them measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

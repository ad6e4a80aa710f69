import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests run real git, queues and package managers; none of them measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

import { homedir } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.{ts,tsx}'],
          exclude: ['test/{e2e,install}/**'],
          setupFiles: ['test/isolate.mjs'],
          // The default leaves a core free, which on two cores is half of them.
          maxWorkers: '100%',
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: 'install',
          include: ['test/install/*.test.ts'],
          setupFiles: ['test/isolate.mjs'],
          // npm keeps its own home, for its cache and its registry, while the product gets a scratch one.
          provide: { userHome: homedir() },
          testTimeout: 240_000,
          hookTimeout: 240_000,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          globalSetup: ['test/e2e/harness/prepare.mjs'],
          // Each file runs a VS Code and a browser of its own.
          fileParallelism: false,
          testTimeout: 240_000,
          hookTimeout: 240_000,
          expect: { poll: { timeout: 30_000, interval: 100 } },
        },
      },
    ],
  },
});

import { readFileSync, readdirSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const shared = {
  setupFiles: ['tools/scripts/seed-properties.js'],
  // Built packages load as they do for users, without Vite's slower module wrapper.
  server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
};

const unit = {
  ...shared,
  include: ['{packages/*,tools/bench,tools/playground,tools}/test/**/*.test.ts'],
  exclude: ['**/*.{data,redis,browser}.test.ts'],
  testTimeout: 60_000,
  // A new process for each file would take a fifth of the time.
  isolate: false,
  tags: [
    { name: 'long', description: 'Takes seconds, so only test:long runs it.', timeout: 180_000 },
  ],
};

/** The test files that have nothing long, and so would only repeat what `npm test` does. */
const quick = readdirSync('packages')
  .flatMap((name) =>
    readdirSync(`packages/${name}/test`).map((file) => `packages/${name}/test/${file}`),
  )
  .filter(
    (file) => file.endsWith('.test.ts') && !/\/runs\.js'|'long'/.test(readFileSync(file, 'utf8')),
  );

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two doubles the time.
    maxWorkers: '100%',
    projects: [
      { test: { ...unit, name: 'unit' } },
      {
        test: {
          ...unit,
          name: 'long',
          exclude: [...unit.exclude, ...quick],
          env: { FACLOC_TEST_LONG: '1' },
        },
      },
      {
        test: {
          ...shared,
          name: 'data',
          include: ['{packages/*,tools/bench,tools}/test/**/*.data.test.ts'],
          testTimeout: 300_000,
        },
      },
      {
        test: {
          ...shared,
          name: 'redis',
          include: ['{packages/*,tools}/test/**/*.redis.test.ts'],
          testTimeout: 180_000,
          hookTimeout: 60_000,
        },
      },
      {
        test: {
          name: 'release',
          include: ['tools/release/test/*.test.ts'],
          globalSetup: 'tools/release/src/rehearsal.ts',
          testTimeout: 120_000,
          hookTimeout: 600_000,
        },
      },
      {
        test: {
          name: 'playground',
          include: ['tools/playground/test/*.browser.test.ts'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 60_000 } },
        },
      },
    ],
  },
});

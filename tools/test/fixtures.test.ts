import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { KINDS, unseal } from '../../packages/core/src/saving/envelope.js';
import { SUMMARIES } from './summaries.js';

test.each(KINDS)('%s has a frozen fixture of each format version', (kind) => {
  const entry = SUMMARIES.find(({ name }) => name === kind);
  expect(entry, 'its entry in summaries.ts').toBeDefined();
  const newest = unseal(new entry.Summary(entry.settings).toBytes()).version;
  const frozen = Object.keys(entry.fixtures).map((file) =>
    unseal(readFileSync(new URL(`fixtures/${file}`, import.meta.url))),
  );
  expect(frozen).toMatchObject(
    Array.from({ length: newest }, (_, i) => ({ kind, version: i + 1 })),
  );
});

import { expect, onTestFinished, test } from 'vitest';
import { Cluster } from '../bench/src/harness/redis-cluster.js';
import { examplesIn } from '../release/src/examples.js';
import { runExample } from './run-example.js';

test.each(examplesIn('docs/scaling.md', 'sh'))(
  'script %# of the page on scaling runs',
  async ({ code }) => {
    const cluster = new Cluster();
    onTestFinished(() => cluster.close());
    await cluster.startRedis();
    // A script that fails must not leave its worker behind.
    const script = `trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n${code}`;
    expect(await runExample(script, { REDIS_URL: cluster.url })).toMatch(
      /3 centers for 100,000 points/,
    );
  },
);

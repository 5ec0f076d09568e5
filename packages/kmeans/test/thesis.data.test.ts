import { describe, expect, test } from 'vitest';
import { intrusion, spambase } from '../../../tools/bench/src/data/clustering.js';
import { normalClusters } from '../../../tools/bench/src/data/generated.js';
import { TABLE_A4, sortedBy, streamQuality } from '../../../tools/bench/src/scores/thesis-costs.js';

const SETS = { Spambase: spambase(), Intrusion: intrusion() };

describe.each(Object.keys(SETS))('%s', (name) => {
  test.each(Object.entries(TABLE_A4[name]))(
    'k = %s is within 2% of the thesis or below',
    (k, published) => {
      const { cost, estimateError } = streamQuality(SETS[name], Number(k));
      expect(cost).toBeLessThan(1.02 * published);
      expect(estimateError).toBeLessThan(0.05);
    },
  );
});

test('sorting Intrusion by one coordinate does no harm', () => {
  expect(streamQuality(sortedBy(SETS.Intrusion, 1), 30).cost).toBeLessThan(TABLE_A4.Intrusion[30]);
});

test.each([100, 200])('all %i clusters of Normdata are found', (k) => {
  expect(streamQuality(normalClusters(100_000, 15, k, 1, 1), k, 1000).cost.toPrecision(3)).toBe(
    '1.50e+6',
  );
});

import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { kmeans } from '../src/index.js';
import { BACKENDS, blobs, line } from './checker.js';

test('a result outlives a 100 MB job', () => {
  const small = kmeans(line([1, 2, 8, 9]), { k: 2 });
  const copy = structuredClone(small);
  kmeans({ data: new Float64Array(13e6).fill(7), dims: 100 }, { k: 2 });
  expect(small).toEqual(copy);
});

test.each(BACKENDS)('a call from inside onProgress disturbs neither call on %s', (backend) => {
  const outer = blobs(2000, 3, 4, 1, 50);
  const inner = () => kmeans(blobs(3000, 5, 3, 2), { k: 3, backend });
  const alone = inner();
  const onProgress = () => expect(inner()).toEqual(alone) ?? true;
  expect(kmeans(outer, { k: 6, backend, onProgress })).toEqual(kmeans(outer, { k: 6, backend }));
});

test(
  'memory levels off over 10,000 calls, some rejected and some interrupted',
  { tags: 'long' },
  () => {
    const script = `
    import { kmeans } from '@facloc/kmeans';
    const rows = Array.from({ length: 300 }, (_, i) => [i % 17, i % 5]);
    const faults = [{}, { k: 0 }, { onProgress() { throw new Error(); } }];
    const rssAfter = (calls) => {
      for (let i = 0; i < calls; i++) try { kmeans(rows, { k: 3, ...faults[i % 3] }); } catch {}
      gc();
      return process.memoryUsage.rss();
    };
    const warm = rssAfter(5000);
    console.log(rssAfter(10000) - warm);`;
    const growth = execFileSync(process.execPath, [
      '--expose-gc',
      '--input-type=module',
      '-e',
      script,
    ]);
    expect(Number(growth)).toBeLessThan(30e6);
  },
);

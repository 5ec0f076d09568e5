// FasterPAM (Schubert and Rousseeuw, 2021): that of R's package cluster, and a plain one of our own.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Float64Points } from '@facloc/core';
import { createRandom, squaredDistance } from '@facloc/core/internal';
import { runProcess, withScratchFile } from '../harness/processes.js';
import { nativeEnvironment } from './python.js';

/** One run for each seed. The seconds are those of `dist` and `pam`, measured inside R. */
export function fasterPamInR(
  { data, dims }: Float64Points,
  k: number,
  runs: number,
): { seconds: number; cost: number }[] {
  const script = fileURLToPath(new URL('../../r/fasterpam.R', import.meta.url));
  return withScratchFile((file) => {
    writeFileSync(file, data);
    const { value } = runProcess(
      ['Rscript', script, file, ...[dims, k, runs].map(String)],
      nativeEnvironment(1),
    );
    return value
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number))
      .map(([seconds, cost]) => ({ seconds, cost }));
  });
}

/** Eager swaps from random medoids, on a float32 matrix. Returns the medoids. `k` is at least 2. */
export function plainFasterPam({ data, dims }: Float64Points, k: number, seed: number): number[] {
  const n = data.length / dims;
  const matrix = new Float32Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++)
      matrix[i * n + j] = matrix[j * n + i] = Math.sqrt(
        squaredDistance(data, i * dims, data, j * dims, dims),
      );
  }
  const random = createRandom(seed, 'medoids');
  const drawn = new Set<number>();
  while (drawn.size < k) drawn.add(Math.floor(random() * n));
  const medoids = [...drawn];

  // For each point: the places in `medoids` of its two nearest, and their distances.
  const [first, second] = [new Uint32Array(n), new Uint32Array(n)];
  const [near, next] = [new Float32Array(n), new Float32Array(n)];
  const offer = (j: number, place: number): void => {
    const distance = matrix[medoids[place] * n + j];
    if (distance >= next[j]) return;
    const nearest = distance < near[j];
    second[j] = nearest ? first[j] : place;
    next[j] = nearest ? near[j] : distance;
    if (!nearest) return;
    first[j] = place;
    near[j] = distance;
  };
  const losses = new Float64Array(k);
  /** After the medoid at `changed` was replaced, or at the start without it. */
  const update = (changed?: number): void => {
    losses.fill(0);
    for (let j = 0; j < n; j++) {
      if (changed === undefined || first[j] === changed || second[j] === changed) {
        near[j] = next[j] = Infinity;
        for (let place = 0; place < k; place++) offer(j, place);
      } else offer(j, changed);
      losses[first[j]] += next[j] - near[j];
    }
  };

  update();
  const changes = new Float64Array(k);
  for (let point = 0, idle = 0; idle < n; point = (point + 1) % n, idle++) {
    if (near[point] === 0) continue;
    changes.set(losses);
    let shared = 0;
    for (let j = 0; j < n; j++) {
      const distance = matrix[point * n + j];
      if (distance >= next[j]) continue;
      if (distance < near[j]) shared += distance - near[j];
      changes[first[j]] += Math.max(distance, near[j]) - next[j];
    }
    let best = 0;
    for (let place = 1; place < k; place++) if (changes[place] < changes[best]) best = place;
    if (changes[best] + shared >= -1e-12 * losses[best]) continue;
    medoids[best] = point;
    update(best);
    idle = 0;
  }
  return medoids;
}

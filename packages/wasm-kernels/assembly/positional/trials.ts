import { addF64, getF64, getI32, lesser, row64, setF64 } from '../access';
import { squaredDistance } from '../distance';

export function takeBestTrial(
  points: usize,
  weights: usize,
  count: i32,
  dims: i32,
  trials: usize,
  trialCount: i32,
  scratch: usize,
  distances: usize,
): i32 {
  if (trialCount === 0) return -1;
  const costs = row64(scratch, trialCount, count);
  memory.fill(costs, 0, (trialCount as usize) << 3);
  // Points in the outer loop: the few trial rows stay in cache while the points stream by once.
  for (let i = 0; i < count; i++) {
    const point = row64(points, i, dims);
    const now = getF64(distances, i);
    for (let t = 0; t < trialCount; t++) {
      const trial = row64(points, getI32(trials, t), dims);
      const distance = inline.always(squaredDistance(point, trial, dims));
      const then = lesser(now, distance);
      setF64(row64(scratch, t, count), i, then);
      addF64(costs, t, getF64(weights, i) * then);
    }
  }
  let best = 0;
  for (let t = 1; t < trialCount; t++) if (getF64(costs, t) < getF64(costs, best)) best = t;
  memory.copy(distances, row64(scratch, best, count), (count as usize) << 3);
  return getI32(trials, best);
}

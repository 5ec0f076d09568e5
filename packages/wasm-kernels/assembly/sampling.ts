import { getF64, setF64, setI32 } from './access';

/** Points per partial sum. A draw skips whole runs and walks only the one that it falls in. */
const RUN = 64;

function weightedSum(weights: usize, values: usize, from: i32, to: i32): f64 {
  let sums = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) {
    const at = (i as usize) << 3;
    sums = f64x2.add(sums, f64x2.mul(v128.load(weights + at), v128.load(values + at)));
  }
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return i < to ? sum + getF64(weights, i) * getF64(values, i) : sum;
}

export function sampleByCost(
  weights: usize,
  distances: usize,
  count: i32,
  uniforms: usize,
  draws: i32,
  runTotals: usize,
  picks: usize,
): f64 {
  let total: f64 = 0;
  let lastRun = 0;
  for (let run = 0; run * RUN < count; run++) {
    const sum = weightedSum(weights, distances, run * RUN, min(count, (run + 1) * RUN));
    if (total + sum > total) lastRun = run;
    total += sum;
    setF64(runTotals, run, total);
  }
  if (total === 0) return 0;

  for (let draw = 0; draw < draws; draw++) {
    let target = getF64(uniforms, draw) * total;
    let run = 0;
    for (let high = lastRun; run < high;) {
      const middle = (run + high) >> 1;
      if (getF64(runTotals, middle) > target) high = middle;
      else run = middle + 1;
    }
    if (run > 0) target -= getF64(runTotals, run - 1);
    for (let i = run * RUN; i < min(count, (run + 1) * RUN) && target >= 0; i++) {
      const cost = getF64(weights, i) * getF64(distances, i);
      if (cost > 0) setI32(picks, draw, i);
      target -= cost;
    }
  }
  return total;
}

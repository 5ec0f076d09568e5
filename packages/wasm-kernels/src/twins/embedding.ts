import { GROUP, type EmbeddingKernels } from '../kernels/embedding.js';

function arc(chord: number, series: Float64Array, terms: number): number {
  const y = Math.max(0, Math.min(chord * chord, (1 - chord) * 0.5));
  let sum = 0;
  for (let term = 0; term < terms; term++) sum = sum * y + series[term];
  const angle = Math.sqrt(y) * sum;
  return chord > 0.5 ? Math.PI / 2 - (angle + angle) : angle;
}

export const embeddingKernels: EmbeddingKernels = {
  projectPoints(args) {
    const { points, count, dims, starts, pairs, targetDims, scale, limit, scratch, out } = args;
    let sound = 1;
    scratch[dims] = 0;
    for (let i = 0; i < count; i++) {
      scratch.set(points.subarray(i * dims, (i + 1) * dims));
      for (let d = 0; d < dims; d++) if (!(Math.abs(scratch[d]) <= limit)) sound = 0;
      for (let j = 0, pair = 0; j < targetDims; j++) {
        let plus = 0;
        let minus = 0;
        for (const end = 2 * starts[j + 1]; pair < end; pair += 2) {
          plus += scratch[pairs[pair]];
          minus += scratch[pairs[pair + 1]];
        }
        out[i * targetDims + j] = (plus - minus) * scale;
      }
    }
    return sound;
  },

  addDistances(args, block) {
    const { blockSize, points, count, dims, others, groups, series, terms, sums } = args;
    const width = GROUP * (dims + 1);
    const lanes = new Float64Array(GROUP);
    for (let i = block * blockSize; i < Math.min(count, (block + 1) * blockSize); i++) {
      let even = 0;
      let odd = 0;
      for (let group = 0; group < groups * width; group += width) {
        for (let lane = 0; lane < GROUP; lane++) {
          let square = 0;
          for (let d = 0, at = group + GROUP + lane; d < dims; d++, at += GROUP) {
            const x = points[i * dims + d] - others[at];
            square += x * x;
          }
          const chord = Math.sqrt(square);
          lanes[lane] = (terms > 0 ? arc(chord, series, terms) : chord) * others[group + lane];
        }
        even += lanes[0] + lanes[2] + (lanes[4] + lanes[6]);
        odd += lanes[1] + lanes[3] + (lanes[5] + lanes[7]);
      }
      sums[i] += even + odd;
    }
  },
};

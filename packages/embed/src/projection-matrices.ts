// The matrices of `RandomProjection`. Users and saved sketches depend on what a seed gives, so the
// draws must never change.
import { PANEL, checkFits, identityOrder, shuffle, type Random } from '@facloc/core/internal';

/** As the kernels take it: a sparse one in `starts`, `pairs` and `scale`, and a dense one in `panels`. */
export interface Matrix {
  starts: Uint32Array;
  pairs: Uint32Array;
  scale: number;
  panels: Float32Array;
  /** How many results the kernels give for a point, padding included. */
  width: number;
  /** The most coordinates that go into one result. */
  terms: number;
}

export const DENSE_ADVICE = "use method 'sparse', or fewer targetDims";

/**
 * The results fall into bands, and each band deals out all input coordinates among its own, with
 * random signs. A squared length then has the mean and no more than the variance that a full matrix
 * of signs gives it. The bands are enough that two coordinates seldom meet in so many of them as to
 * matter.
 */
export function drawSparse(dims: number, targetDims: number, random: Random): Matrix {
  const bands = Math.ceil(Math.sqrt(targetDims / 4));
  const order = identityOrder(dims);
  const starts = [0];
  const pairs: number[] = [];
  for (let band = 0; band < bands; band++) {
    const width = Math.floor((targetDims + band) / bands);
    shuffle(order, random);
    for (let row = 0; row < width; row++) {
      const signed: number[][] = [[], []];
      for (let at = row; at < dims; at += width) signed[random() < 0.5 ? 0 : 1].push(order[at]);
      const [plus, minus] = signed;
      for (let at = 0; at < Math.max(plus.length, minus.length); at++)
        pairs.push(plus[at] ?? dims, minus[at] ?? dims);
      starts.push(pairs.length / 2);
    }
  }
  return {
    starts: Uint32Array.from(starts),
    pairs: Uint32Array.from(pairs),
    scale: 1 / Math.sqrt(bands),
    panels: new Float32Array(0),
    width: targetDims,
    terms: Math.ceil(dims / Math.floor(targetDims / bands)),
  };
}

/** Normal entries of variance 1 ÷ `targetDims`. */
export function drawDense(dims: number, targetDims: number, random: Random): Matrix {
  const width = PANEL * Math.ceil(targetDims / PANEL);
  checkFits(4 * dims * width, DENSE_ADVICE);
  const panels = new Float32Array(dims * width);
  for (let j = 0; j < targetDims; j += 2) {
    const first = (j - (j % PANEL)) * dims + (j % PANEL);
    for (let at = first; at < first + dims * PANEL;) {
      // Marsaglia's polar method gives two at a time. An odd last one lands in the padding.
      const x = 2 * random() - 1;
      const y = 2 * random() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square / targetDims);
      panels[at] = x * factor;
      panels[at + 1] = y * factor;
      at += PANEL;
    }
  }
  const none = new Uint32Array(0);
  return { starts: none, pairs: none, scale: 1, panels, width, terms: dims };
}

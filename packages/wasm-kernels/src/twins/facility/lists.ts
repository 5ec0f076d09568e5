import type { ListKernels } from '../../kernels/facility/lists.js';
import { LANES } from '../../kernels/facility/sizes.js';
import { positive } from './lanes.js';

export const listKernels: ListKernels = {
  indexRows({ lists, size, place }, block) {
    const { columnStart, columnEnd, entryGroup, rowStart, rows, costs, rowCosts, rowScale } = lists;
    for (let site = 0; site < lists.sites; site++) {
      for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
        const group = entryGroup[entry];
        if (group < block * size) continue;
        if (group >= (block + 1) * size) break;
        const at = rowStart[group + 1]++;
        if (!place) continue;
        rows[2 * at] = site;
        rows[2 * at + 1] = entry;
        for (let lane = 0; rowScale > 0 && lane < LANES; lane++)
          rowCosts[LANES * at + lane] = costs[LANES * entry + lane] * rowScale;
      }
    }
  },

  sumColumns({ lists, duals, sums }) {
    const { columnStart, columnEnd, entryGroup, costs } = lists;
    const lanes = new Float64Array(LANES);
    for (let site = 0; site < lists.sites; site++) {
      lanes.fill(0);
      for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
        for (let lane = 0; lane < LANES; lane++)
          lanes[lane] += positive(
            duals[LANES * entryGroup[entry] + lane] - costs[LANES * entry + lane],
          );
      }
      sums[site] = lanes[0] + lanes[2] + (lanes[1] + lanes[3]);
    }
  },
};

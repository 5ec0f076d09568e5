import type { Iterate, Lists } from '../../kernels/facility/index.js';
import type { RelaxationKernels } from '../../kernels/facility/relaxation.js';
import { LANES } from '../../kernels/facility/sizes.js';
import { countWork, greater, lesser, positive, roomOf } from './lanes.js';

// The AssemblyScript gives the reasons for these.
const SHORTFALL_PER_REST = 0.004;
const LONGEST_REST = 15;
const LEAST_STOP = 0.1;

/** The places in a row of the sites that are barely open, and of those at which a dual may stop. */
interface Row {
  slight: Int32Array;
  slightCount: number;
  stops: Int32Array;
  stopCount: number;
}

function stepClient(lists: Lists, iterate: Iterate, row: Row, j: number, rate: number): void {
  const { rows, rowCosts, costs } = lists;
  const { y, roughY } = iterate;
  const { slight, stops, stopCount } = row;
  const lane = j % LANES;
  const dual = iterate.duals[j];
  const roughDual = Math.fround(dual * lists.rowScale);
  let below = 0;
  let crowd = 0;
  for (let i = 0; i < row.slightCount; i++) {
    if (!(rowCosts[LANES * slight[i] + lane] <= roughDual)) continue;
    below = Math.fround(below + roughY[rows[2 * slight[i]]]);
    crowd++;
  }
  let upTo = below;
  for (let i = 0; i < stopCount; i++) {
    const cost = costs[LANES * rows[2 * stops[i] + 1] + lane];
    if (cost > dual) continue;
    if (cost < dual) below += y[rows[2 * stops[i]]];
    upTo += y[rows[2 * stops[i]]];
    crowd++;
  }

  const scale = positive(dual - iterate.bases[j]) + iterate.floors[j];
  const root = Math.sqrt(1 + crowd);
  const step = (scale * rate) / root;
  // A falling dual is handled as a rising one with all signs turned.
  const sign = below > 1 ? -1 : 1;
  const from = sign * dual;
  const target = from + step * greater(positive(1 - upTo), below - 1);
  let to = target;
  for (let i = 0; i < stopCount; i++) {
    const cost = sign * costs[LANES * rows[2 * stops[i] + 1] + lane];
    if (cost > from) to = lesser(to, greater(cost, target - step * y[rows[2 * stops[i]]]));
  }
  iterate.dualSums[j] += iterate.duals[j] = lesser(positive(sign * to), iterate.caps[j]);
  iterate.damping[j] = scale * root;
}

export const relaxationKernels: RelaxationKernels = {
  roundY({ iterate: { y, roughY }, sites }) {
    for (let site = 0; site < sites; site++) roughY[site] = y[site] > LEAST_STOP ? -1 : y[site];
  },

  stepDuals({ lists, iterate, size, rate, scratch }, block) {
    const { rows, rowStart } = lists;
    const room = roomOf(scratch);
    const row = { slight: room, slightCount: 0, stops: room.subarray(lists.sites), stopCount: 0 };
    for (let group = block * size; group < Math.min(lists.groups, (block + 1) * size); group++) {
      row.slightCount = row.stopCount = 0;
      for (let at = rowStart[group]; at < rowStart[group + 1]; at++) {
        const y = iterate.roughY[rows[2 * at]];
        if (y > 0) row.slight[row.slightCount++] = at;
        else if (y < 0) row.stops[row.stopCount++] = at;
      }
      for (let j = LANES * group; j < LANES * (group + 1); j++)
        stepClient(lists, iterate, row, j, rate);
      countWork(
        scratch,
        40 + ((3 * (rowStart[group + 1] - rowStart[group])) >> 1) + 8 * row.stopCount,
      );
    }
  },

  stepSites({ lists, iterate, size, rate, multiplier, clamp, scratch }, block) {
    const { columnStart, columnEnd, entryGroup, costs } = lists;
    const { duals, damping, rests, contributions } = iterate;
    for (let site = block * size; site < Math.min(lists.sites, (block + 1) * size); site++) {
      const y = iterate.y[site];
      iterate.ySums[site] += y;
      countWork(scratch, 2);
      if (rests[site] > 0) {
        rests[site]--;
        iterate.siteSteps[site] = 0;
        continue;
      }
      let [evens, odds, evenDampings, oddDampings] = [0, 0, 0, 0];
      for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
        const j = LANES * entryGroup[entry];
        const a = duals[j] - costs[LANES * entry];
        const b = duals[j + 1] - costs[LANES * entry + 1];
        const c = duals[j + 2] - costs[LANES * entry + 2];
        const d = duals[j + 3] - costs[LANES * entry + 3];
        evens += positive(a) + positive(c);
        odds += positive(b) + positive(d);
        evenDampings += (a >= 0 ? damping[j] : 0) + (c >= 0 ? damping[j + 2] : 0);
        oddDampings += (b >= 0 ? damping[j + 1] : 0) + (d >= 0 ? damping[j + 3] : 0);
      }
      countWork(scratch, 15 + ((3 * (columnEnd[site] - columnStart[site])) >> 1));
      const sum = evens + odds;
      const cost = iterate.openingCosts[site] + multiplier;
      const step = rate / greater(greater(evenDampings + oddDampings, Math.abs(cost)), 1e-290);
      const next =
        y + step * ((contributions[site] < 0 ? sum : 2 * sum - contributions[site]) - cost);
      rests[site] =
        y === 0 && sum < cost
          ? lesser((cost - sum) / (SHORTFALL_PER_REST * cost), LONGEST_REST)
          : 0;
      iterate.y[site] = clamp ? lesser(positive(next), 1) : next;
      iterate.siteSteps[site] = step;
      contributions[site] = rests[site] > 0 ? -1 : sum;
    }
  },

  fitCount({ iterate: { y, siteSteps }, sites, k, probe, scratch }) {
    let [low, high, change, round] = [-Infinity, Infinity, 0, 0];
    for (; round < 40; round++) {
      const opened = [0, 0];
      const slopes = [0, 0];
      for (let site = 0; site < sites; site++) {
        const next = y[site] - siteSteps[site] * change;
        if (!(next > 0)) continue;
        opened[site & 1] += lesser(next, 1);
        if (next < 1) slopes[site & 1] += siteSteps[site];
      }
      const excess = opened[0] + opened[1] - k;
      const slope = slopes[0] + slopes[1];
      if (Math.abs(excess) < 1e-9 * k) break;
      if (excess > 0) low = change;
      else high = change;
      const next =
        change + (slope > 0 ? excess / slope : Math.sign(excess) * (Math.abs(change) + probe));
      const middle = (low + high) / 2;
      if (next > low && next < high) change = next;
      else if (Number.isFinite(middle)) change = middle;
      else break;
    }
    for (let site = 0; site < sites; site++)
      y[site] = lesser(positive(y[site] - siteSteps[site] * change), 1);
    countWork(scratch, ((round + 2) * sites) >> 1);
    return change;
  },
};

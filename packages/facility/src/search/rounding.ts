import { CLOSED, KEPT, LANES, OPEN, type Lists, type Random } from '@facloc/core/internal';

/**
 * Turns a fractional solution into a whole one in `status`, of `k` sites if that is given. In order
 * of y, blurred by `noise`, a site opens unless most of its contributions come from clients who
 * already pay for an open one.
 */
export function roundSites(
  lists: Lists,
  y: Float64Array,
  duals: Float64Array,
  k: number | undefined,
  noise: number,
  random: Random,
  status: Uint32Array,
): void {
  const { columnStart, columnEnd, entryGroup, costs } = lists;
  const ranks = new Float64Array(lists.sites);
  const order: number[] = [];
  for (let site = 0; site < lists.sites; site++) {
    if (status[site] !== KEPT) status[site] = CLOSED;
    if (status[site] === CLOSED && y[site] < NEGLIGIBLE) continue;
    ranks[site] = status[site] === KEPT ? 2 : y[site] * (1 - noise * random());
    order.push(site);
  }
  order.sort((a, b) => ranks[b] - ranks[a] || a - b);
  // 1 for a client who is still free, and -1 for one who pays.
  const signs = new Int8Array(duals.length).fill(1);
  let opened = 0;
  for (const site of order) {
    if (opened === k) break;
    let balance = 0;
    for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
      for (let lane = 0, j = LANES * entryGroup[entry]; lane < LANES; lane++, j++) {
        const contribution = duals[j] - costs[LANES * entry + lane];
        if (contribution > 0) balance += signs[j] * contribution;
      }
    }
    if (balance < 0 && status[site] !== KEPT) continue;
    status[site] ||= OPEN;
    opened++;
    for (let entry = columnStart[site]; entry < columnEnd[site]; entry++) {
      for (let lane = 0, j = LANES * entryGroup[entry]; lane < LANES; lane++, j++)
        if (duals[j] >= costs[LANES * entry + lane]) signs[j] = -1;
    }
  }
  for (const site of opened < (k ?? 1) ? [...order, ...status.keys()] : []) {
    if (opened === (k ?? 1) || status[site] !== CLOSED) continue;
    status[site] = OPEN;
    opened++;
  }
}

/** A site that is open by less than this would come too late in the order to be taken. */
const NEGLIGIBLE = 0.02;

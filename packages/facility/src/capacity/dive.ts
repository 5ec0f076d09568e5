// From the fractional y to a set of sites: holds the most open ones, lets the relaxation adjust, and repeats.
import { OPEN } from '@facloc/core/internal';
import { sumAt, sumOf } from '../problem/sums.js';
import { DIVE, VOLUME } from './budgets.js';
import { FREE } from './choice.js';
import type { Model } from './model.js';
import type { Relaxation } from './relaxation.js';

/** With no `steps` between the stages it is a plain rounding. `noise` blurs the order. The relaxation is left as it was. */
export function dive(
  model: Model,
  relaxation: Relaxation,
  target: number,
  steps: number,
  noise: number,
): Uint32Array {
  const { held: before, y, iterate, sites, choice } = relaxation;
  const saved = {
    y: y.slice(),
    duals: iterate.duals.slice(),
    direction: iterate.direction.slice(),
    stride: iterate.stride,
  };
  const held = (relaxation.held = before.slice());
  const columns = [...sites.keys()];
  const open = columns.filter((column) => held[column] === OPEN);
  let capacity = open.reduce((sum, column) => sum + choice.capacity[column], 0);
  const claimed = new Uint8Array(model.clients);
  for (let stage = 0; ; stage++) {
    const free = columns.filter((column) => held[column] === FREE);
    // Only the steps take a held site's share off the others.
    const mass = steps > 0 ? sumAt(y, Uint32Array.from(free)) : sumOf(y) - open.length;
    const wanted =
      model.k === undefined
        ? Math.max(
            Math.floor(mass + 0.5 + noise * (model.random() - 0.5)),
            Number(capacity < model.required),
          )
        : model.k - open.length;
    if (wanted <= 0 || free.length === 0) break;
    const appeal = y.map((share) => share * (1 + noise * model.random()));
    free.sort((a, b) => appeal[b] - appeal[a] || choice.reduced[a] - choice.reduced[b]);
    // Sites that want the same clients stand in for each other, so a stage takes only one of them.
    if (steps > 0) claimed.fill(0);
    let taken = 0;
    for (const column of free) {
      if (taken === wanted || (steps > 0 && taken >= DIVE.share * wanted && y[column] < DIVE.sure))
        break;
      let [all, shared] = [0, 0];
      relaxation.eachPick(column, (client) => void (all++, (shared += claimed[client])));
      if (y[column] < DIVE.distinct && shared > (steps > 0 ? 1 : 1 + stage) * DIVE.overlap * all)
        continue;
      if (taken > 0 && y[column] < 10 * VOLUME.trace) break;
      relaxation.eachPick(column, (client) => void (claimed[client] = 1));
      held[column] = OPEN;
      capacity += choice.capacity[column];
      open.push(column);
      taken++;
    }
    model.costs.workspace.charge(200 * free.length + 10 * model.clients);
    if (steps > 0 && open.length !== model.k) {
      iterate.stride = Math.max(iterate.stride, saved.stride, VOLUME.stride.first);
      relaxation.run(steps, Math.max(target, 1.005 * relaxation.bound));
    } else if (taken === wanted && capacity >= model.required) break;
  }
  relaxation.held = before;
  y.set(saved.y);
  iterate.duals.set(saved.duals);
  iterate.direction.set(saved.direction);
  iterate.stride = saved.stride;
  if (steps > 0) relaxation.run(0, target);
  return Uint32Array.from(open, (column) => sites[column]).sort();
}

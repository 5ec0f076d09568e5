// Partition crossover. Where two plans differ, their sites fall into parts that share no client, and
// each part can be taken from the plan that does better there.
import type { Plan } from '../problem/plan.js';

type Parent = Pick<Plan, 'open' | 'site' | 'paid'>;

/** Sites that cost no more than those of `base`. With `sameCount` there are as many. */
export function crossover(
  base: Parent,
  other: Parent,
  openingCosts: Float64Array,
  sameCount: boolean,
): Uint32Array {
  const size = openingCosts.length;
  // -1 for a site of the base alone, and 1 for one of the other alone.
  const sides = new Int8Array(size + 1);
  for (const site of base.open) sides[site]--;
  for (const site of other.open) sides[site]++;
  const differing = [...base.open, ...other.open].filter((site) => sides[site] !== 0);
  const parents = new Uint32Array(size);
  const changes = new Float64Array(size);
  for (const site of differing) {
    parents[site] = site;
    changes[site] = sides[site] * openingCosts[site];
  }
  const rootOf = (site: number): number => {
    while (parents[site] !== site) site = parents[site] = parents[parents[site]];
    return site;
  };
  for (let j = 0; j < base.site.length; j++) {
    const from = Math.min(size, base.site[j]);
    const to = Math.min(size, other.site[j]);
    if (sides[from] === 0 && sides[to] === 0) continue;
    changes[sides[from] === 0 ? to : from] += other.paid[j] - base.paid[j];
    if (sides[from] !== 0 && sides[to] !== 0) parents[rootOf(from)] = rootOf(to);
  }

  const parts = new Map<number, Part>();
  for (const site of differing) {
    const root = rootOf(site);
    const part = parts.get(root) ?? { root, change: 0, added: 0 };
    part.change += changes[site];
    part.added += sides[site];
    parts.set(root, part);
  }
  const all = [...parts.values()].filter(({ change }) => change < Infinity);
  const taken = new Set(
    (sameCount ? balanced(all) : all.filter(({ change }) => change <= 0)).map(({ root }) => root),
  );
  const switched = (site: number): boolean => sides[site] !== 0 && taken.has(rootOf(site));
  return Uint32Array.from([
    ...base.open.filter((site) => !switched(site)),
    ...other.open.filter(switched),
  ]);
}

/** What taking a part from the other plan adds to the cost and to the number of sites. */
interface Part {
  root: number;
  change: number;
  added: number;
}

/** The parts that pay and keep the count, and the best run of others whose counts cancel. */
function balanced(parts: Part[]): Part[] {
  const cheapestFirst = (sign: number): Part[] =>
    parts
      .filter(({ added }) => sign * added > 0)
      .sort((a, b) => a.change / Math.abs(a.added) - b.change / Math.abs(b.added));
  const [growing, shrinking] = [cheapestFirst(1), cheapestFirst(-1)];
  let best = { change: 0, grown: 0, shrunk: 0 };
  for (let grown = 0, shrunk = 0, change = 0, added = 0; ;) {
    const part = added > 0 ? shrinking[shrunk++] : growing[grown++];
    if (!part) break;
    change += part.change;
    added += part.added;
    if (added === 0 && change < best.change) best = { change, grown, shrunk };
  }
  return [
    ...parts.filter(({ added, change }) => added === 0 && change <= 0),
    ...growing.slice(0, best.grown),
    ...shrinking.slice(0, best.shrunk),
  ];
}

// How the solver for capacities spends its work. The values were tuned on the inputs of the benchmarks.
// They change how long a call takes and how good its answer is, never whether its bound holds.
import { LANES, LEAF } from '@facloc/core/internal';
import type { Space } from '../costs/space.js';

/** When to stop. */
export const EFFORT = {
  /** Each 0.1% of gap is worth 0.4 s, and 2 µs more for each client. */
  perGap: 4e11,
  perGapAndClient: 2e6,
  /** A wider gap is worth no more, since it mostly comes from a weak relaxation. */
  widestGap: 0.02,
  /** Sites that are being improved get twice the budget, or twice the work so far, while the gap is above this. */
  acceptable: 0.015,
  /** It does not end while this share of the gap is only that between the bound on a core and the true one. */
  lag: 0.2,
  /** Any gap is worth this much, but no problem more than `perPair` for each pair of a client and a site. */
  least: 3e8,
  perPair: 1e6,
  /** The first search starts once the bound has settled, or has had this share of the time, or of the work and `rounds` rounds. */
  bounding: 0.3,
  rounds: 7,
  /** The bound has settled when a round closes less than this share of the gap. */
  settled: 0.05,
  /** Under a time limit it gives up if the gap has not shrunk by this share over the last three quarters of the work. */
  notable: 0.01,
  /** The share of all that `facilityCost` gets, which has no sites to choose. */
  evaluating: 0.1,
} as const;

/** Memory. */
export const ROOM = {
  /** The kernels' lists are read in parts, each of a few sites' worth at least. Where no capacity binds, the search needs them whole. */
  entries: ({ clientCount, candidateCount }: Space, binding = false): number =>
    Math.ceil(
      Math.min(
        ((clientCount + LEAF) / LANES) * candidateCount,
        (binding ? 1 : 3) * Math.max(2e5, 2 * clientCount),
      ),
    ),
  /** A core has about ten sites for each that is open, and each lists `CORE.fill` times its clients. */
  pairs: ({ clientCount, candidateCount }: Space): number =>
    Math.min(clientCount * (candidateCount + 1), Math.max(3e6, 36 * clientCount)),
  /** The rows of a transportation problem grow to half as many, which a packing must copy. */
  rows: ({ clientCount }: Space): number => Math.max(1.5e6, 18 * clientCount),
} as const;

/** The volume algorithm. */
export const VOLUME = {
  /** The steps of a round. Three or four rounds bring a small problem within 0.1% of its limit. */
  steps: 50,
  /** A step aims at the best plan, but at no more and no less than these shares above the bound. */
  aim: { most: 0.05, least: 0.002 },
  /** The share of the way to that aim. It grows with a success, and shrinks after `patience` failures. */
  stride: { first: 0.1, most: 2, least: 1e-3, growth: 1.1, shrink: 0.66, patience: 5 },
  /** The weight of a new subgradient in the mean. Less gives a finer y, and takes twice the steps. */
  weight: { least: 0.1, most: 0.15 },
  /** No dual moves by more than this share of its scale, which is its value plus `floor` of the mean. */
  leap: 0.1,
  floor: 0.03,
  /** The steps look only at the sites of the least reduced cost: for each that is chosen, and at least. */
  active: { perSite: 3, least: 50, steps: 6, drift: 0.003 },
  /** A smaller y counts as none. */
  trace: 2e-3,
  /** Enough entries to outweigh handing a block to a thread. */
  blockEntries: 2e4,
} as const;

/** Which pairs the relaxation works on. */
export const CORE = {
  /** Up to this many pairs all are listed, so that no dual is capped. Else a dual may rise by `margin` in a round. */
  allPairs: 1e5,
  margin: 0.3,
  /** All candidates take part if they list at most this many pairs, or `perSite` each. */
  complete: { pairs: 1e6, perSite: 100 },
  /** For each open site: the first core, what a round keeps of it, and what it adds. */
  first: 4,
  kept: 3,
  added: 2,

  /** The candidates, for each open site, from which an early round renews the core. */
  sampled: 250,
  /** A site of a core lists its best clients up to this many times its capacity. */
  fill: 2,
  /** The levels of price, and the error allowed, in a check of all candidates. Each costs about 0.1% of the bound. */
  levels: { early: 12, late: 32 },
  tolerance: 0.01,
} as const;

/** From the fractional y to sites. */
export const DIVE = {
  /** A stage holds those above `sure`, or else this share of the missing sites, and then takes `steps` steps. */
  share: 0.2,
  sure: 0.9,
  steps: 15,
  /** On a core, steps are dear, and exchanging sites afterwards does more. */
  coreSteps: 5,
  /** With more clients, an early rounding leaves regions so short that serving them takes long. */
  earlyUpTo: 5000,
  /** Two sites below `distinct` stand in for each other if they want more than `overlap` of the same clients. */
  distinct: 0.7,
  overlap: 0.3,
  /** Further dives get this share of the work. Whole clients gain more from annealing. */
  again: { split: 0.6, whole: 0.1 },
  noise: 0.3,
} as const;

/** Branch and bound. */
export const TREE = {
  /** With more candidates it cannot raise the bound, and diving finds plans sooner. */
  sites: 500,
  /** A node takes turns of steps for as long as each closes this share of the way to the cutoff. A leaf gets `leaf` times as many. */
  steps: 25,
  turns: 4,
  progress: 0.2,
  leaf: 3,
  stride: 0.3,
  /** The values that the waiting nodes may hold: 128 MB. */
  values: 8e6,
  /** Plans get up to this share of the work, and packing known sites again gets `repacking` of their turns. */
  plans: 0.5,
  repacking: 0.3,
} as const;

/** The rows of the transportation problem. */
export const FLOWS = {
  /** A client starts with this many sites, out to `margin` times its third nearest or its dual value. */
  width: 8,
  margin: 1.3,
  /** Up to this many pairs, no row has a limit. */
  allPairs: 2e4,
  /** A row that is too short gets this many more sites, and `growth` times as many each time. */
  added: 3,
  growth: 1.5,
  /** If more paths than this for each site are to come, one client in `thinning` finds the prices first. */
  pathsPerSite: 8,
  thinning: 5,
  /** From this many clients for each site on, known prices save more paths than they lengthen. */
  warmFrom: 10,
  /** Moving the sites goes on while a turn saves this share. */
  worthMoving: 1e-4,
} as const;

/** Annealing. Temperatures are shares of what a client typically loses at its second best site. */
export const ANNEALING = {
  sweeps: 600,
  stages: 20,
  /** The first plan is soon replaced, so its sweeps visit this many clients at most. */
  firstVisits: 2e6,
  first: 0.45,
  last: 0.08,
  /** Tight packings need up to this many times the heat, so later runs draw theirs. A run from the best plan takes `reheat` of that. */
  hottest: 5,
  reheat: 0.7,
  /** The least penalty, for a client's load, and the multiples of it that a run starts with: from flows, and from a plan. */
  floor: 0.5,
  loose: 4,
  firm: 10,
  /** A penalty must rise slowly beside the time that a site takes to find a trade. At the end it no longer falls. */
  growth: 1.01,
  relief: 0.98,
  lastGrowth: 1.1,
  lastTurns: 10,
  /** The closed sites that open ones may move to: for each of those, and in a client's row. */
  spare: 3,
  spareWidth: 8,
} as const;

/** The search where no capacity binds. */
export const SWAPS = {
  /** It looks at this many sites for each that is open, out to `margin` times a client's third nearest or its dual value. */
  sites: 6,
  margin: 1.1,
  /** It forces changes for this much work for each entry of the lists, and with this appeal where plan and relaxation agree. */
  work: 500,
  appeal: 0.01,
  passes: 4,
} as const;

/** Moving sites between regions. */
export const EXCHANGE = {
  /** In the plane, one more site saves this share of what a site's clients pay, and one less loses this share of their regret, once the neighbours have moved. */
  saved: 0.4,
  lost: 0.6,
  noise: 0.2,
  /** The share of the sites that move at first, and at most. */
  share: 0.01,
  most: 0.05,
  /** They settle while a turn saves this share of a site's cost for each, and all further turns may save `hope` times the last. */
  worth: 0.1,
  hope: 1.5,
  /** It ends after this many failures to move a single site. */
  failures: 2,
  /** With fewer whole clients for each site, the cost of splitting them says too little. */
  crowd: 10,
} as const;

// How `cover` and `kCenter` spend their work, in the units of `locate`. The values were tuned on the
// inputs of the benchmarks. They change how long a call takes and how good its answer is, never
// whether its bound holds.

/** When to stop: see `Budget`. */
export const PACE = {
  /** The share of the effort of `locate` that a gap is worth. */
  share: { cover: 0.7, center: 0.3 },
  /** A move takes longer among larger sets, so from this many clients in a set it gets more, up to a factor. */
  usualSet: 35,
  largeSets: 3,
  /** For `kCenter`, the same holds of so many candidates. */
  manySites: 5e4,
  /** A small problem that this much work has not proven is not worth a wait. */
  least: 5e7,
  perPair: 3e4,
  /** Under a time limit it ends once so many times the work so far has not closed this share of the gap. */
  patience: 6,
  notable: 0.01,
} as const;

/** The turns of `cover`. */
export const TURNS = {
  /** The work of the first for each set, and of any. Each is twice the last, up to this share of the budget. */
  perSet: 3e4,
  least: 1e5,
  most: 0.07,
  /** The shares that go to the relaxation, and to a new plan. The bound needs little, and varied plans feed the grafts. */
  bounding: 0.12,
  whole: 0.5,
  /** Where all must be covered, the bound is the slower part. It starts anew when its clients have grown by a factor. */
  boundingAll: 0.6,
  renewal: 1.4,
  /** With less than this share of the weight uncovered, the search for a full cover takes part. It is far better at the last clients. */
  nearlyAll: 0.003,
} as const;

/** The room for lists while the sets are read. They are read in parts, so it need not be large. */
export const LIST_ENTRIES = 2e5;

/** Where the sets of all candidates would be too many and too large. */
export const THINNING = {
  /** From this many candidates on, it first reads the set of one in every few, and of at most so many. */
  leastSites: 2000,
  probeEvery: 32,
  probes: 2000,
  /** The runs that keep a step of the relaxation quick, and the work of reading them. */
  runs: 2e6,
  work: 3e9,
  /** With fewer candidates within one radius, the loss would pass 1%. */
  leastNeighbors: 64,
  /** The bound needs one pass over all candidates. It may take this much work, or what this share of a time limit leaves. */
  checking: 4e10,
  solving: 0.6,
} as const;

export const RELAXATION = {
  /** The steps between two looks at all sets, and those of a turn at a node of the branching. */
  steps: 40,
  nodeSteps: 20,
  /** The share of its scale that a dual moves in a step, and the product of the primal and the dual step. */
  rate: { maximal: 0.1, cheapest: 0.25 },
  gain: 1,
  /** A closed set that gets less than this share of its cost seldom opens within those steps. */
  close: 0.95,
  /** It has settled when so many rounds close less than a share of the gap: a larger one while the plan is still crude. */
  rounds: 3,
  firstProgress: 0.02,
  progress: 0.01,
  /** Among more sets, branching does not come to an end. */
  branchingSets: 400,
} as const;

export const ANNEALING = {
  /** It takes this many sets for each open one. Fewer leave the sites too little room to move. */
  core: 30,
  /** Temperatures, as shares of the weight that one site covers. Above, no order forms; below, nothing moves. */
  hottest: 0.032,
  coldest: 0.006,
  /** A site may shift to so many sets, and tries a few at a time. This share of the moves leads anywhere. */
  near: 18,
  tries: 4,
  far: 0.1,
  /** So many clients of a set tell which others are like it. */
  sampled: 48,
  /** The most clients that the known moves may list: 80 MB. */
  stored: 2e7,
  /** Where costs differ, a site must cover this share of what its cost buys on average. */
  rate: 0.3,
  /** Where costs differ, these shares of the jumps open a site, and close one though there is room. So the number of sites can change. */
  opens: 0.8,
  closes: 0.5,
  /** Past this share of a cooling, a jump need not earn its cost, so that what is left of the budget is spent. */
  filling: 0.9,
  /** Past this share, no loss is taken, so that the plan settles before it is judged. */
  frozen: 0.95,
  /** The temperature falls in about so many stages, or in more where one would keep the meter waiting for more than this work. */
  stages: 50,
  batch: 1e6,
  /** A loss of so many temperatures would pass less than once in 100,000 times, which is not worth a draw. */
  hopeless: 12,
} as const;

/** The work that the steps of the annealing count as. Adding up one client of a run counts as 1. */
export const ANNEALING_WORK = {
  /** Drawing a move of either kind, and setting a temperature. */
  shift: 30,
  jump: 50,
  stage: 100,
  /** Weighing a move only reads its clients, while making it writes their counts and weights. */
  weigh: { move: 40, client: 1.3 },
  make: { move: 60, client: 4 },
  /** Starting on a run of clients. */
  run: 8,
} as const;

/** The annealing of a few sites at a time. */
export const REGIONS = {
  /** Enough sites to rearrange, and few enough that a gain is not lost among the losses of the others. */
  sites: 13,
  perSite: 1.5e5,
  heat: 0.035,
  /** One region gets at most this share of a turn, so that a turn tries several. */
  most: 0.25,
  /** This share of the regions is one patch. The others are two, and this share of those starts with a site moved across. */
  single: 0.5,
  moved: 0.5,
  /** Even where plan and relaxation agree, a region is tried now and then. */
  leastDoubt: 0.004,
  /** A graft needs only to settle at its rim, so it is cool and short, and can be tried often. */
  graft: { share: 0.8, heat: 0.008, work: 0.15 },
} as const;

/** The search for a full cover. */
export const WEIGHTING = {
  /** A set that has changed stays so for up to this many steps, so that no swap is undone at once. */
  tenure: 3,
  /** A step weighs all swaps, since the best is a small shift that a sample would miss, but for at most this work. */
  swapWork: 1e5,
  /** Of more open sets, a sample is asked which is the least useful. */
  sampled: 256,
  /** The work between two looks at the meter. */
  batch: 2e4,
  /** It aims lower by a falling share of the gap, of which this share of the cost counts. */
  leap: 0.03,
  /** Up to this many pairs, and so many for each set, it watches all clients. Beyond, it starts with so many in a set, and a plan that misses some adds a few for each site. */
  watched: 16,
  allPairs: 5e5,
  smallSet: 80,
  added: 4,
} as const;

export const CENTER = {
  /** The work of the first search for each site, and the factor by which it grows when one fails. */
  perSite: 1e5,
  growth: 1.5,
  /** It counts so many sites more, so that a search for very few still gets some work. */
  extraSites: 10,
  /** A search that goes on from a cover has only the new witnesses to take in, and gets this share of the work. */
  repair: 0.125,
  /** The share of the radius by which a search aims lower. It halves with each failure, and below the least any gain will do. */
  stride: { first: 0.1, least: 2e-3 },
  /** Up to this many pairs all clients are witnesses, which is quicker than finding them. The most take 360 MB. */
  allPairs: 5e4,
  pairs: 3e7,
  /** Otherwise the first come from farthest-first plans with so many times the sites, which spreads them evenly. */
  nets: [1, 2, 5],
  /** From so many candidates on, a new witness brings only a sample of its own into the search, until that fails. */
  manySites: 5000,
  sampled: 48,
  /** The share of the work for the bisection. It ends at this share of the gap, and begins anew when the witnesses have grown by a factor. */
  bounding: 0.2,
  resolution: 0.08,
  renewal: 1.3,
  /** One step gets at most this share of the bisection's budget, which leaves room for further steps. */
  boundingStep: 0.25,
  /** While searches succeed, the bisection waits until only this share of the budget is left. */
  late: 0.5,
  /** A bound below half of the upper end is likely far too low, so the step goes this share of the way, and not half. */
  farSplit: 0.7,
  /** It only asks on which side of k the relaxation lies, so it gives up early. */
  progress: 0.2,
  /** Branching gets this share of a failed search's work, where the relaxation leaves at most this gap. */
  branching: 0.3,
  branchingGap: 0.06,
  /** Branching starts from the relaxation, which therefore gives up later than in the bisection. */
  branchingProgress: 0.05,
} as const;

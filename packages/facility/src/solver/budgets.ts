// How the solver spends its work. One unit of work takes about a nanosecond on one thread of WASM.
// The values were tuned on the inputs of the benchmarks. They change how long a call takes and how
// good its answer is, never whether its bound holds.

/** When to stop: see `Effort`. */
export const EFFORT = {
  /** Each 0.1% of gap is worth a quarter of a second, and 1.3 µs more for each client. */
  perGap: 2.5e11,
  perGapAndClient: 1.3e6,
  /** This much of a gap is worth nothing: it is mostly the relaxation's own, which no round closes. */
  freeGap: 2e-4,
  /** A wider gap is worth no more, since it mostly comes from a weak relaxation. */
  widestGap: 0.02,
  /** Nobody minds this much, or up to `nearProof` a few times the work of reading a matrix. */
  least: 8e7,
  perReading: 4,
  /** A proof is within reach below this gap, or with few sites left, and is then worth this much. */
  nearGap: 1e-4,
  nearProof: 3e8,
  /** The gap is closing while it shrinks by this share, at least once in so many rounds. */
  notable: 0.01,
  patience: 30,
  /** Dear rounds get less patience: this much work, or four rounds. */
  longestWait: 1e9,
} as const;

/** The methods that do not search take their bound from a search with this goal, which is quick. */
export const BOUND_ONLY = { gap: 0.01, effort: 0.02 } as const;

/** The room for lists, in entries. The most keeps them within 1.5 GB. */
export const ENTRIES = { least: 5e6, perClient: 6, most: 2.5e7 } as const;

/** The aggregations of the clients. Errors are shares of the cost. */
export const LEVELS = {
  /** The first has as many cells for each open site as its error needs, within these limits. */
  firstError: 0.004,
  cellsPerSite: { least: 10, most: 32 },
  /** Fewer cells would save no time worth having. */
  leastCells: 1500,
  /** From one level to the next, the error falls and the cells grow by these factors. */
  errorStep: 4.3,
  growth: { least: 1.3, most: 3.3 },
  /** With more cells than this share of the clients, the clients themselves are as quick. */
  largestShare: 0.5,
  /** About this share of a level's error shows in the gap of the full problem. */
  errorInGap: 0.15,
  /** A level is done when its gap, or what a round closed of that, is below this share of its error. */
  doneGap: 0.45,
  doneProgress: 0.15,
  /** Above this error, as in many dims, a level's duals are a worse start than those of the plan. */
  crudeError: 0.1,
  /** The work for each pair of a client and a living site, of one last round on the real clients. */
  polishPerPair: 20,
} as const;

/** The core and the pool. Shortfalls are shares of a site's threshold. */
export const CORE = {
  /** The first core, and what each round adds to it: for each open site, and at least. */
  first: { perSite: 8, least: 100 },
  added: { perSite: 8, least: 30 },
  /** The search takes fewer, since it needs only the sites that the relaxation favours. */
  searched: { perSite: 7, least: 100 },
  /** An aggregation prices a sample of the sites: more than it has cells would tell nothing new. */
  sampled: { perCell: 1.3, perSite: 600 },
  /** A closed site that falls short by more seldom comes back within a round, or before the next check. */
  leavesCore: 0.025,
  leavesPool: 0.2,
} as const;

/** One round. */
export const ROUND = {
  /** Later rounds take more steps, as the core changes less. Small lists get as many as `work` allows. */
  steps: { first: 30, more: 4, most: 200, work: 3e6 },
  /** The first steps mostly digest the new sites, so this share stays out of the mean. */
  warmUp: 0.4,
  /** The share of the last round in the mean duals, which evens out their swing between rounds. */
  memory: 0.25,
  /**
   * The share of its scale by which a dual may rise. The lists grow with it, so it is wide only at
   * the start, or while more than the share `capped` of the duals are held back.
   */
  margin: { wide: 0.4, newLevel: 0.2, narrow: 0.1, capped: 0.2 },
  /** The product of the primal and the dual step. It must stay below 1, and shrinks if the bound swings. */
  gain: { first: 0.9, shrink: 0.8, least: 0.2, swing: 0.2 },
  /** Pricing may be off by this share of the gap, in a round and in a check of the full problem. */
  tolerance: { round: 0.3, check: 0.6 },
  /** The bound has settled when a round closes less than this share of the gap. */
  settled: 0.03,
  /** Perturbing gets this much of the relaxation's work: most once only the plan can still gain. */
  perturbing: { rising: 0.35, settled: 8 },
  /** Blurred roundings get this share of that on top. They rearrange many sites at once, as no walk does. */
  roundings: 0.3,
  /** An aggregation rounds the relaxation for as long as that closes this share of the gap. */
  roundingPays: 0.03,
  /** The full problem is checked again after this many times the work of a check. */
  recheck: 3,
  /** Until one was made, a check is taken to need at most this work for each client. */
  checkPerClient: 4000,
} as const;

/** Branch and bound. */
export const BRANCHING = {
  /** It starts after this many rounds, if at most so many closed sites and list entries are left. */
  afterRounds: 3,
  sites: 300,
  entries: 1e5,
  /** Up to this many pairs, the lists hold them all, so that no dual is capped. */
  allPairs: 5e4,
  /** The values that the waiting nodes may hold: 64 MB. */
  values: 8e6,
  /** A node takes turns of steps for as long as each closes this share of the way to the cutoff. */
  steps: 20,
  turns: 20,
  progress: 0.15,
  /** Shorter than in a round, since holding a site shakes the iteration. */
  gain: 0.7,
  /** Rounding takes as long as a node, so only every so many nodes do it. */
  roundEvery: 8,
} as const;

/** A number of sites that grows with those that are open. */
export function sitesFor(budget: { perSite: number; least: number }, open: number): number {
  return Math.max(budget.least, budget.perSite * open);
}

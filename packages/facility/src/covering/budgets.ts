export const PACE = { share: 0.6, least: 5e7, perPair: 3e4, notable: 0.01, patience: 6 };
export const TURNS = { bounding: 0.12, perSet: 5e4, least: 1e5, most: 0.25, nearlyAll: 0.003 };
export const LIST_ENTRIES = 2e5;
export const THINNING = {
  leastSites: 2000,
  probeEvery: 32,
  probes: 2000,
  runs: 3e6,
  work: 3e9,
  leastNeighbors: 64,
  checking: 4e10,
  solving: 0.6,
};
export const RELAXATION = {
  steps: 40,
  nodeSteps: 20,
  rate: 0.1,
  gain: 1,
  close: 0.95,
  rounds: 3,
  firstProgress: 0.02,
  progress: 0.01,
  branchingSets: 400,
};
export const ANNEALING = {
  sampled: 48,
  stored: 2e7,
  near: 16,
  spread: 1.25,
  far: 0.1,
  tries: 4,
  rate: 0.3,
  hottest: 0.04,
  coldest: 0.004,
  core: 30,
  reheat: 0.03,
  region: 12,
  two: 0.5,
  kick: 0.5,
  each: 1.5e5,
  whole: 1,
  wholeTurns: 1,
};
export const WEIGHTING = {
  tenure: 3,
  raised: 1,
  batch: 2e4,
  swapWork: 1e5,
  sampled: 256,
  allPairs: 1e6,
  added: 4,
};
export const CENTER = {
  perSite: 1e5,
  growth: 1.5,
  stride: { first: 0.1, least: 2e-3 },
  pairs: 3e7,
  allPairs: 5e4,
  bounding: 0.2,
  branching: 0.3,
  branchingGap: 0.06,
  renewal: 1.3,
  resolution: 0.08,
  progress: 0.2,
};

// What the command builds on. It depends on one exact version of this package, so this entry point
// is outside the promise of a stable API.
export { checkNodeCount } from './jobs/round.js';
export type { QueueOptions } from './queue/submit.js';
export { ROLES } from './shards/columns.js';
export { loadSummary, type AnySummary } from './shards/kinds.js';
export { isPipe, planFile, type FilePlan, type Input } from './shards/plan.js';
export type { Tally } from './shards/read.js';
export { Prices, totalPrice, type Price } from './shards/prices.js';
export type { ShardRows } from './shards/rows.js';
export { ShardedSummary } from './shards/sharded-summary.js';
export { priceOnWorkers, summarizeOnWorkers } from './summaries-on-workers.js';
export { threeRoundsOnWorkers } from './rounds-on-workers.js';

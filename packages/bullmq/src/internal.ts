// What the command builds on. It depends on one exact version of this package, so this entry point
// is outside the promise of a stable API.
export type { QueueOptions } from './queue/options.js';
export { threeRoundsOnWorkers } from './rounds-on-workers.js';
export { evaluateOnWorkers, summarizeOnWorkers } from './summaries-on-workers.js';

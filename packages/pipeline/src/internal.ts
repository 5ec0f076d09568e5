// What the command and the queue build on. They depend on one exact version of this package, so
// this entry point is outside the promise of a stable API.
export * from './shards/columns.js';
export * from './shards/file-options.js';
export * from './shards/plan.js';
export * from './shards/read.js';
export * from './summaries/costs.js';
export * from './summaries/kinds.js';
export * from './summaries/merge-tree.js';
export * from './summaries/rows.js';
export * from './summarize-files.js';
export * from './tasks/packing.js';
export * from './tasks/perform.js';
export * from './tasks/task.js';
export * from './tasks/three-round.js';

// What the other facloc packages build on, folder by folder. They depend on one exact version of this
// package, so this entry point is outside the promise of a stable API.

// Checking what the caller gave.
export * from './options/run-options.js';
export * from './options/validate.js';
// Points and distances.
export * from './points/directions.js';
export * from './points/geo.js';
export * from './points/metric.js';
export * from './points/points.js';
// Running kernels.
export * from '@facloc/wasm-kernels/internal';
export * from './backend/backend.js';
export * from './backend/layout.js';
// Finding what is near.
export * from './spatial/kd-tree.js';
export * from './spatial/labeling.js';
export * from './spatial/order.js';
// Seeded randomness.
export * from './random/random.js';
// Saving summaries and results.
export * from './saving/envelope.js';
export * from './saving/json.js';
export * from './saving/payload.js';
export * from './saving/summary.js';

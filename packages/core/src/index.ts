export type { BackendChoice, BackendName } from './backend/backend.js';
export { metricSpace, type Metric, type MetricSpace, type VectorMetric } from './points/metric.js';
export { toRows } from './points/points.js';
export type { Float64Points, NumericTypedArray, Points, PointsLike } from './points/points.js';
export type { Seed } from './random/random.js';
export type { Progress, RunOptions } from './options/run-options.js';
export type { LoadOptions } from './saving/summary.js';

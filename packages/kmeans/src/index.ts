export { toRows } from '@facloc/core';
export { assign, type AssignOptions, type AssignResult } from './assign.js';
export type { KMeansResult, KMeansStop } from './cluster.js';
export { kmeans, type KMeansOptions } from './kmeans.js';
export { coreset, type Coreset, type CoresetOptions } from './coreset.js';
export {
  StreamKMeans,
  type StreamKMeansOptions,
  type StreamKMeansResult,
} from './stream-kmeans.js';

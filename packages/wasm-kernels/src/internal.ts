// What core builds its backends on: the kernels with named arguments, and their twins.
export { bind, type Binding } from './bindings.js';
export type * from './kernels/facility/index.js';
export * from './kernels/facility/sizes.js';
export type { Kernels } from './kernels/index.js';
export * from './kernels/codes.js';
export * from './kernels/coreset-tree.js';
export * from './kernels/distinct.js';
export * from './kernels/embedding.js';
export * from './kernels/hashing.js';
export * from './kernels/labeling.js';
export * from './kernels/moves.js';
export * from './kernels/projection.js';
export * from './kernels/sampling.js';
export * from './memory.js';
export { FACILITY_KERNELS, GENERAL_KERNELS, type KernelSet } from './sets.js';
export { squaredDistance } from './twins/distance.js';
export { addModulo, cellOf, checkOf, layerOf, mix, payloadToPoint } from './twins/hashing.js';

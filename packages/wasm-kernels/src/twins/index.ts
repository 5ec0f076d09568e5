// The plain TypeScript twin of each kernel. Twins add in the same order as the SIMD code, so both
// backends give the same bits.
import type { Kernels } from '../kernels/index.js';
import { codeKernels } from './codes.js';
import { coresetTreeKernels } from './coreset-tree.js';
import { distanceKernels } from './distance.js';
import { distinctKernels } from './distinct.js';
import { embeddingKernels } from './embedding.js';
import { hashingKernels } from './hashing.js';
import { labelingKernels } from './labeling.js';
import { moveKernels } from './moves.js';
import { projectionKernels } from './projection.js';
import { samplingKernels } from './sampling.js';

export function generalTwins(): Kernels {
  return {
    ...distanceKernels,
    ...samplingKernels,
    ...distinctKernels,
    ...codeKernels,
    ...labelingKernels,
    ...moveKernels,
    ...coresetTreeKernels,
    ...hashingKernels,
    ...projectionKernels,
    ...embeddingKernels,
  };
}

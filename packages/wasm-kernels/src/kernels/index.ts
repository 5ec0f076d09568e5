// The description of every kernel: its named arguments and its contract. The build derives the
// bindings from it, and refuses AssemblyScript that does not match it.
//
// A kernel checks nothing and allocates nothing. One that takes a `block` writes only to that
// block's part of its outputs, so blocks may run at the same time. One that also takes a `thread`
// uses it only to choose its part of some scratch.
import type { CodeKernels } from './codes.js';
import type { CoresetTreeKernels } from './coreset-tree.js';
import type { DistanceKernels } from './distance.js';
import type { DistinctKernels } from './distinct.js';
import type { EmbeddingKernels } from './embedding.js';
import type { HashingKernels } from './hashing.js';
import type { LabelingKernels } from './labeling.js';
import type { MoveKernels } from './moves.js';
import type { ProjectionKernels } from './projection.js';
import type { SamplingKernels } from './sampling.js';

/** The kernels of k-means, the sketches and the embeddings. */
export interface Kernels
  extends
    DistanceKernels,
    SamplingKernels,
    DistinctKernels,
    CodeKernels,
    LabelingKernels,
    MoveKernels,
    CoresetTreeKernels,
    HashingKernels,
    ProjectionKernels,
    EmbeddingKernels {}

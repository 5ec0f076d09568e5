import type { CapacityKernels } from './capacity.js';
import type { CostKernels } from './costs.js';
import type { ListKernels } from './lists.js';
import type { RelaxationKernels } from './relaxation.js';
import type { RoadKernels } from './roads.js';
import type { SearchKernels } from './search.js';
import type { TreeKernels } from './trees.js';

export type { Knapsacks, Packing, Pairs, Sizes } from './capacity.js';
export type { Batch } from './costs.js';
export type { Iterate, Lists, Scratch, Search, Sites, Source } from './records.js';
export type { Flood } from './roads.js';

/** The kernels of facility location. */
export interface FacilityKernels
  extends
    TreeKernels,
    CostKernels,
    ListKernels,
    RelaxationKernels,
    SearchKernels,
    CapacityKernels,
    RoadKernels {}

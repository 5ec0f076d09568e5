import type { FacilityKernels } from '../../kernels/facility/index.js';
import { anneal } from './annealing.js';
import { clientKernels } from './client-passes.js';
import { packSites } from './knapsacks.js';
import { listKernels } from './lists.js';
import { relaxationKernels } from './relaxation.js';
import { roadKernels } from './roads.js';
import { searchKernels } from './search.js';
import { siteKernels } from './site-passes.js';
import { treeKernels } from './trees.js';

export function facilityTwins(): FacilityKernels {
  return {
    ...treeKernels,
    ...siteKernels,
    ...clientKernels,
    ...listKernels,
    ...relaxationKernels,
    ...searchKernels,
    ...roadKernels,
    packSites,
    anneal,
  };
}

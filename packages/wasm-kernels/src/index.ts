export { isWasmAvailable } from './module.js';
export { MEMORY_LIMIT, byteLengthOf } from './memory.js';
export type { Arrays, KernelArray, Layout, Slot } from './memory.js';
export { withMemory, type Instance } from './positional.js';
export type { Kernels } from './generated/positional-kernels.js';
export { nearestScratchLength, packedLength } from './kernels/positional/nearest.js';
export { REASSIGN_BATCH, tallyLength } from './kernels/positional/lloyd.js';
export { RUN, runCount } from './kernels/sampling.js';
export { treeCostLength, treeIndexLength } from './kernels/coreset-tree.js';
export {
  CLOSED,
  KEPT,
  OPEN,
  UNDO_LENGTH,
  searchIndexLength,
  searchValueLength,
} from './kernels/positional/facility.js';
export { GRID_LEVELS, PRIME, cellWidth, pointPayloadLength } from './kernels/hashing.js';
export { GROUP } from './kernels/embedding.js';

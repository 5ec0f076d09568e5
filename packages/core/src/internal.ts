// What the other facloc packages build on. They depend on one exact version of this package, so
// this entry point is outside the promise of a stable API.
export {
  GRID_LEVELS,
  GROUP,
  PRIME,
  cellWidth,
  pointPayloadLength,
  REASSIGN_BATCH,
  byteLengthOf,
  runCount,
  tallyLength,
  treeCostLength,
  treeIndexLength,
} from '@facloc/wasm-kernels';
export type { Arrays, Layout, Slot } from '@facloc/wasm-kernels';
export * from '@facloc/wasm-kernels/internal';
export { checkFits, selectBackend, type Backend, type Engine } from './backend.js';
export { EARTH_RADIUS, RADIANS, arcToChord, chordToArc, fromSphere } from './geo.js';
export { KdTree } from './kd-tree.js';
export { float64s, readOnly, readOnlyWords, scratch, uint32s } from './layout.js';
export {
  findNearest,
  labelPoints,
  labelingLayout,
  placeCenter,
  shapeOf,
  type Labeling,
  type Shape,
} from './labeling.js';
export {
  checkMetric,
  checkPoints,
  ROUNDING_BELOW_ZERO,
  checkedDistance,
  isMetricSpace,
  readPoints,
  toUserSpace,
  toWorkingSpace,
  workingDims,
} from './metric.js';
export { identityOrder, partition } from './order.js';
export { MAX_DIMS, checkSameDims, countOf, flatten, selectRows, toFloat64 } from './points.js';
export { createRandom, fillUniform, randomWords, shuffle, type Random } from './random.js';
export { readRunOptions, readSeed, type Run } from './run-options.js';
export {
  MAX_MAGNITUDE,
  between,
  checkNumber,
  checkOptionNames,
  describe,
  indexList,
  integerBetween,
  isArrayLike,
  nonNegative,
  nonNegativeInteger,
  nonNegativeList,
  oneOf,
  positiveInteger,
} from './validate.js';
export { damaged, seal, unseal, type SummaryKind } from './envelope.js';
export { writePayload, type Field, type PayloadReader } from './payload.js';
export { checkBatch, checkMergeable, openSaved, readDims, readSavedMetric } from './summary.js';
export { asJsonList } from './json.js';

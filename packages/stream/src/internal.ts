// What @facloc/embed builds on. It depends on one exact version of this package, so this entry
// point is outside the promise of a stable API.
export { readIds } from './ids.js';
export { openSketch } from './linear-sketch.js';
export { PointSample, type Drawn } from './point-sample.js';
export { LAYERS } from './sparse-recovery.js';

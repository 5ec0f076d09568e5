export { metricSpace } from '@facloc/core';
export { costMatrix, type CostMatrix } from './costs/cost-matrix.js';
export { facilityCost } from './facility-cost.js';
export { locate, type LocateResult, type LocateStop } from './locate.js';
export type { LocateMethod, LocateOptions } from './problem/options.js';
export type { Clients } from './problem/problem.js';
export { UNSERVED, type Flow, type OpenSite } from './problem/report.js';
export { radii } from './radii.js';
export {
  ThreeRoundNode,
  type ThreeRoundMessage,
  type ThreeRoundNodeOptions,
} from './three-round/node.js';

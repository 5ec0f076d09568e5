export { metricSpace } from '@facloc/core';
export { costCurve, type CostCurveOptions, type CostCurvePoint } from './cost-curve.js';
export { cover, type CoverOptions, type CoverResult } from './cover.js';
export { costMatrix, type CostMatrix } from './costs/cost-matrix.js';
export { UNSERVED } from './costs/numbering.js';
export { facilityCost } from './facility-cost.js';
export { kCenter, type KCenterOptions, type KCenterResult } from './k-center.js';
export { locate, type LocateResult, type LocateStop } from './locate.js';
export {
  network,
  type Network,
  type NetworkClients,
  type NetworkOptions,
  type Snapped,
} from './network.js';
export type { LocateMethod, LocateOptions, SitingOptions } from './problem/options.js';
export type { Clients } from './problem/problem.js';
export type { Flow, OpenSite } from './problem/report.js';
export { radii } from './radii.js';
export {
  ThreeRoundNode,
  type ThreeRoundMessage,
  type ThreeRoundNodeOptions,
} from './three-round/node.js';

export {
  KineticFacilities,
  type Counters,
  type KineticOptions,
  type PointOptions,
} from './kinetic-facilities.js';
export type { Motion } from './motion/motion.js';
export type { Change, Id } from './state.js';

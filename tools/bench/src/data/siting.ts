// The large inputs of `locate`, by name, so that a process of its own can load one.
import type { Float64Points } from '@facloc/core';
import type { LocateOptions } from '@facloc/facility';
import { cities, zipCodes } from './cities.js';
import { covertype, firstRows, mnist, pendigits } from './clustering.js';
import { tsplib } from './facility.js';
import { normalClusters, scattered, uniformPoints } from './generated.js';

export const SITING_INPUTS = {
  cities() {
    const { points, population } = cities();
    return { points, metric: 'geo', demand: population };
  },
  'postal codes': () => ({ points: zipCodes(), metric: 'geo' }),
  'postal codes, tenfold': () => ({ points: scattered(zipCodes(), 10, 0.1), metric: 'geo' }),
  '100,000 clustered': () => ({ points: normalClusters(1e5, 2, 100, 1.5, 1) }),
  '1,000,000 clustered': () => ({ points: normalClusters(1e6, 2, 100, 1.5, 1) }),
  'Covertype, 20,000 × 54': () => ({ points: firstRows(covertype(), 20_000) }),
  'uniform, 20,000 × 16': () => ({ points: uniformPoints(20_000, 16, 1) }),
  pendigits: () => ({ points: pendigits() }),
  pcb3038: () => ({ points: tsplib('pcb3038.tsp') }),
  'MNIST, 5,000 × 784': () => ({ points: firstRows(mnist(), 5000) }),
} satisfies Record<string, () => { points: Float64Points } & LocateOptions>;

export type SitingInput = keyof typeof SITING_INPUTS;

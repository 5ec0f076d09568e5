// Reads the caller's description of a facility location problem.
import type { MetricSpace, PointsLike } from '@facloc/core';
import {
  checkNumber,
  checkSameDims,
  checkVectorMetric,
  indexList,
  isMetricSpace,
  nonNegativeList,
  positiveInteger,
  readPoints,
} from '@facloc/core/internal';
import { isCostMatrix, type CostMatrix } from '../costs/cost-matrix.js';
import { NetworkSpace } from '../costs/network/network-space.js';
import { isNetwork, partsOf, type NetworkClients } from '../network.js';
import { matrixSpaceOf, metricSpaceOf } from '../costs/pair-space.js';
import { PointSpace } from '../costs/point-space.js';
import { Power } from '../costs/power.js';
import type { Space } from '../costs/space.js';
import { oneOrEach, readLimits, type Limits } from './limits.js';
import type { LocateOptions } from './options.js';

/** The clients: points, a `metricSpace`, a `costMatrix` or a `network`. */
export type Clients = PointsLike | MetricSpace | CostMatrix | NetworkClients;

export interface Problem {
  space: Space;
  demand: Float64Array;
  openingCosts: Float64Array;
  keepOpen: Uint32Array;
  k: number | undefined;
  /** What each client takes of a capacity. */
  load: Float64Array;
  limits: Limits | undefined;
}

export function readProblem(clients: Clients, options: LocateOptions): Problem {
  const power = new Power(readExponent(options.exponent), options.metric === 'cosine');
  const space = readSpace(clients, options, power);
  const { clientCount, candidateCount } = space;
  if (clientCount === 0) throw new RangeError('clients must have at least one row, got none');
  if (candidateCount === 0) throw new RangeError('candidates must have at least one row, got none');

  const keepOpen = readIndices('keepOpen', options.keepOpen ?? [], candidateCount);
  const k = options.k === undefined ? undefined : positiveInteger('k', options.k);
  if (k !== undefined && k > candidateCount) {
    throw new RangeError(
      `k must be at most the number of candidates (${candidateCount}), got ${k}`,
    );
  }
  if (k !== undefined && k < keepOpen.length) {
    throw new RangeError(
      `k must be at least the length of keepOpen (${keepOpen.length}), got ${k}`,
    );
  }

  const { openingCost = k === undefined ? undefined : 0 } = options;
  if (openingCost === undefined) throw new TypeError('openingCost or k must be given, got neither');
  const perClient = (name: string, values: unknown): Float64Array =>
    nonNegativeList(name, values, clientCount, 'client');
  const demand =
    options.demand === undefined
      ? new Float64Array(clientCount).fill(1)
      : perClient('demand', options.demand);
  return {
    ...{ space, demand, keepOpen, k },
    load: options.load === undefined ? demand : perClient('load', options.load),
    openingCosts: oneOrEach('openingCost', openingCost, candidateCount, 'candidate'),
    limits: readLimits(options, space),
  };
}

/** For `cover` and `kCenter`, whose solvers take the kernels' costs for lengths. */
export function readCoverageProblem(clients: Clients, options: LocateOptions): Problem {
  if (options.metric === 'cosine') {
    throw new RangeError(
      "cover and kCenter do not take metric 'cosine'; give points of length 1, between which the distance is √(2 × (1 - cos))",
    );
  }
  return readProblem(clients, options);
}

export function readExponent(exponent: unknown = 1): number {
  return checkNumber(
    'exponent',
    exponent,
    'a finite number of 1 or more',
    (x) => x >= 1 && x < Infinity,
  );
}

/** A list of different indices below `size`. A mask of zeros and ones fails as repeated indices. */
export function readIndices(name: string, values: unknown, size: number): Uint32Array {
  const indices = indexList(name, values, size);
  const seen = new Set<number>();
  indices.forEach((index, at) => {
    if (seen.has(index))
      throw new RangeError(
        `${name} must list each index once, got ${index} again at position ${at}`,
      );
    seen.add(index);
  });
  return indices;
}

function readSpace(clients: Clients, { candidates, metric }: LocateOptions, power: Power): Space {
  if (isNetwork(clients)) {
    if (metric !== undefined)
      throw new TypeError('metric does not apply to a network, whose lengths give the distances');
    const { roads, nodes } = partsOf(clients);
    // Two rows of a table may lie at one node. A list of all nodes has no reason to repeat one.
    const sites =
      candidates && (nodes ? indexList : readIndices)('candidates', candidates, roads.size);
    return new NetworkSpace(roads, nodes, sites, power);
  }
  if (isCostMatrix(clients) || isMetricSpace(clients)) {
    if (metric !== undefined)
      throw new TypeError('metric applies only to points, not to a metricSpace or costMatrix');
    if (isMetricSpace(clients)) {
      const sites =
        candidates === undefined ? undefined : readIndices('candidates', candidates, clients.size);
      return metricSpaceOf(clients, sites, power);
    }
    if (candidates !== undefined)
      throw new TypeError(
        'candidates does not apply to a costMatrix, whose columns are the candidates',
      );
    return matrixSpaceOf(clients, power);
  }
  const checked = checkVectorMetric(metric);
  const points = readPoints(clients, 'clients', checked);
  const sites =
    candidates === undefined
      ? undefined
      : readPoints(candidates as PointsLike, 'candidates', checked);
  if (sites && points.data.length > 0)
    checkSameDims(sites, 'candidates', points.dims, 'the clients');
  return new PointSpace(points, sites, checked, power);
}

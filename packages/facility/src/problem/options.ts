import type { Metric, PointsLike, RunOptions, VectorMetric } from '@facloc/core';
import { checkNumber, readRunOptions, type Run } from '@facloc/core/internal';
import { Clock } from '../solver/clock.js';

export type LocateMethod = 'local-search' | 'mettu-plaxton' | 'three-round';

export interface LocateOptions extends RunOptions {
  /** The cost of opening a site: one number, or one for each candidate. Default 0 if `k` is given. */
  openingCost?: number | ArrayLike<number>;
  /** Open exactly this many sites, `keepOpen` included (the p-median problem). */
  k?: number;
  /** Where sites may open: points, or indices for a `metricSpace` or a `network`. Default: at the clients. */
  candidates?: PointsLike | ArrayLike<number>;
  /** One number of 0 or more for each client, which multiplies its cost. Default: 1 each. */
  demand?: ArrayLike<number>;
  /** For points. Default `'euclidean'`. With `'cosine'`, the distance is 1 - cos. */
  metric?: VectorMetric;
  /** A client pays demand × distance to this power, of 1 or more. Default 1. */
  exponent?: number;
  /** Indices of candidates that must be open. Their opening costs count. */
  keepOpen?: ArrayLike<number>;
  /** The most load that a site may take: one number, or one for each candidate. Default: any. */
  capacity?: number | ArrayLike<number>;
  /** What each client takes of a capacity. Default: its demand. */
  load?: ArrayLike<number>;
  /** Whether several sites may share a client. Default false. */
  split?: boolean;
  /** No client is served from further away: in km for `'geo'`, and the entry for a cost matrix. */
  maxDistance?: number;
  /** What a unit of demand costs if it is not served: one number, or one for each client. Without it, all must be. */
  unservedCost?: number | ArrayLike<number>;
  /** Default `'local-search'`. */
  method?: LocateMethod;
  /** Seconds after which to return the best so far. With it, results may differ between runs. */
  timeLimit?: number;
  /** The local search stops once `gap` in the result is at most this. Default 1e-6. */
  gap?: number;
}

/** The options that `cover` and `kCenter` share with `locate`. */
export type SitingOptions = RunOptions &
  Pick<LocateOptions, 'candidates' | 'demand' | 'keepOpen' | 'timeLimit' | 'gap'> & {
    /** For points. Default `'euclidean'`. */
    metric?: Metric;
  };

export const SITING_OPTIONS = [
  'candidates',
  'demand',
  'metric',
  'keepOpen',
  'timeLimit',
  'gap',
] as const;

export const LOCATE_OPTIONS = [
  'openingCost',
  'k',
  'candidates',
  'demand',
  'metric',
  'exponent',
  'keepOpen',
  'capacity',
  'load',
  'split',
  'maxDistance',
  'unservedCost',
  'method',
  'timeLimit',
  'gap',
] as const;

export const METHODS: readonly LocateMethod[] = ['local-search', 'mettu-plaxton', 'three-round'];

/** When a search may stop: at this gap, or after this share of the usual effort. */
export interface Goal {
  gap: number;
  effort: number;
}

/** Reads the options that every search takes, and starts its clock. */
export function readCall<T extends RunOptions & Pick<LocateOptions, 'timeLimit' | 'gap'>>(
  options: T,
  names: readonly (keyof T & string)[],
  defaultGap = 1e-6,
): { run: Run; clock: Clock; goal: Goal } {
  const started = performance.now();
  const run = readRunOptions(options, names);
  const seconds = checkNumber(
    'timeLimit',
    options.timeLimit ?? Infinity,
    'a number of seconds, 0 or more',
    (x) => x >= 0,
  );
  const gap = checkNumber(
    'gap',
    options.gap ?? defaultGap,
    'a share from 0 to 1, such as 0.01',
    (x) => x >= 0 && x <= 1,
  );
  const clock = new Clock(run, started + 1000 * seconds);
  return { run, clock, goal: { gap, effort: seconds < Infinity ? Infinity : 1 } };
}

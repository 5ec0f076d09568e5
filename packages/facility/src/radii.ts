import { readRunOptions } from '@facloc/core/internal';
import { findRadii } from './construct/radii.js';
import { limitIn } from './problem/limits.js';
import { LOCATE_OPTIONS, type LocateOptions } from './problem/options.js';
import { readProblem, type Clients } from './problem/problem.js';

/**
 * The Mettu-Plaxton radius of each candidate: the r at which the clients within r, each paying
 * demand × (r^exponent - distance^exponent), cover its opening cost. It is Infinity if there is no
 * demand. Takes the options of `locate`.
 *
 * Radii are exact up to 20,000 clients, and beyond that for balls of up to 2,000 clients. A larger
 * ball of points merges clients that lie close together, which keeps the time near-linear. There is
 * no partial result, so `onProgress` cannot stop it.
 */
export function radii(clients: Clients, options: LocateOptions): Float64Array {
  const run = readRunOptions(options, LOCATE_OPTIONS);
  const problem = readProblem(clients, options);
  if (problem.limits) throw new RangeError(`radii cannot take ${limitIn(options)}`);
  const { candidateCount: total, power } = problem.space;
  const unitCosts = findRadii(
    problem,
    20_000,
    (done) => run.proceed({ phase: 'radii', done, total }) || true,
  );
  return unitCosts.map((cost) => power.distance(cost));
}

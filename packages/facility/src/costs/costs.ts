// The one interface through which the solver sees its input: passes over blocks of costs.
import { identityOrder, type Lists, type Source } from '@facloc/core/internal';
import type { Entries } from '../lists/lists.js';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import type { Numbering } from './numbering.js';

/** Each client's nearest site, and rows of what it pays there and at the next nearest. */
export interface Nearest {
  site: Uint32Array;
  costs: Float64Array[];
}

/** A smaller problem with the same candidates, in which clients that lie close together are one. */
export interface Aggregation {
  costs: Costs;
  /** For each original client that has demand, the one that stands for it. */
  representatives: Uint32Array;
  /** The scale of the error in any plan's cost. It is 0 if only clients at one place were merged. */
  error: number;
}

/**
 * Merges the clients into the fewest, from `least` to `most`, that keep within `error`. Undefined if
 * that takes more than `limit`.
 */
export type Aggregator = (
  size: { least: number; most: number; error: number },
  limit: number,
) => Aggregation | undefined;

/** Who asks for the clients within `radius` of a site. `decide` settles a close call, and `visit` gets them in rising runs. */
export interface Within {
  radius: number;
  decide(client: number): boolean;
  visit(from: number, to: number): void;
}

/** Lower duals, and for each that fell the site that lowered it last. */
export interface Trimmed {
  trimmed: Float64Array;
  blamed: Uint32Array;
}

/**
 * Costs between clients and candidates, in the solver's `Numbering`. The clients are filled up to
 * whole leaves. Arrays come from the workspace.
 */
export abstract class Costs {
  /** The number of clients, and the length of an array with a value for each. */
  readonly clients: number;
  readonly demand: Float64Array;
  /** Whether a pair has turned out to be forbidden. Clients without demand then matter too. */
  forbids = false;
  /** Whether every distance so far has been a whole number. */
  whole = false;

  protected constructor(
    readonly workspace: Workspace,
    /** Whoever solves several problems on these costs may give each its own. */
    public clock: Clock,
    protected readonly source: Pick<Source, 'demand' | 'exponent' | 'scale'>,
    readonly numbering: Numbering,
    /** All candidates, from 0 up. */
    readonly candidates = identityOrder(numbering.candidateOrder.length),
  ) {
    this.demand = source.demand;
    this.clients = source.demand.length;
  }

  /**
   * Returns a way to merge the clients where this kind of input has one. `radii`
   * holds how much each client's unit of demand is expected to pay at most.
   */
  aggregator?(radii: Float64Array): Aggregator;

  /** At least the distance of any allowed pair that the input is known to have. */
  protected abstract longest(): number;

  /**
   * Where costs are convex in the position of the site, lowers `sums` to the tangent at one site.
   * That bounds the contributions if every dual exceeds all of its client's costs.
   */
  cutByTangent?(duals: Float64Array, site: number, ids: Uint32Array, sums: Float64Array): void;

  /** Where that is quicker than through `list`. */
  runsWithin?: (site: number, within: Within) => void;

  /** For each candidate, the first whose distances differ by at most `within`. Undefined unless many are such copies. */
  originals?(within: number): Uint32Array | undefined;

  /** From here on, distances are multiplied by this before they are raised to the exponent. */
  rescale(scale: number): void {
    this.source.scale = scale;
  }

  /** At least what one unit of demand pays in any such pair. */
  dearest(): number {
    return Math.min(1e271, (this.longest() * this.source.scale) ** this.source.exponent);
  }

  /** Visits the clients that may use a site. */
  eachServed(site: number, visit: (client: number) => void): void {
    this.workspace.scoped(() =>
      this.nearest(Uint32Array.of(site), 1).site.forEach((at, j) => at === site && visit(j)),
    );
  }

  abstract nearest(ids: Uint32Array, depth: 1 | 3): Nearest;

  /**
   * Writes into `sums` an upper bound on what the clients contribute to each of the sites. Above its
   * threshold, it is off by about `tolerance` of that at most, unless a network is too large for that.
   */
  abstract contributions(
    duals: Float64Array,
    ids: Uint32Array,
    thresholds: Float64Array,
    tolerance: number,
    sums: Float64Array,
  ): void;

  /** Lower duals, which leave each of the sites at most its share of every contribution. */
  abstract trim(duals: Float64Array, ids: Uint32Array, shares: Float64Array): Trimmed;

  /** Lists with every pair that costs less than its client's limit; undefined if they do not fit. */
  abstract list(
    ids: Uint32Array,
    limits: Float64Array,
    room: Entries,
    rowScale?: number,
  ): Lists | undefined;
}

// The one interface through which the solver sees its input: passes over blocks of costs. Each kind
// of input only has to say how some of its candidates become `Sites` for the kernels.
import {
  LANES,
  LEAF,
  identityOrder,
  type Batch,
  type Lists,
  type Sites,
  type Source,
} from '@facloc/core/internal';
import { emptyLists, indexRows, type Entries } from '../lists/lists.js';
import type { Numbering } from './numbering.js';
import { leastInEachNode } from './point-tree.js';
import { WORK_PER_LOOK, type Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';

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

/** Enough blocks in a pass to keep threads evenly busy. */
const BLOCKS = 256;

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
    readonly clock: Clock,
    protected readonly source: Source,
    readonly numbering: Numbering,
    /** All candidates, from 0 up. */
    readonly candidates = identityOrder(numbering.candidateOrder.length),
  ) {
    this.demand = source.demand;
    this.clients = source.demand.length;
  }

  /** Calls `pass` for each of the parts into which the sites must be cut. Without `tree`, their order stays. */
  protected abstract inParts(
    ids: Uint32Array,
    tree: boolean,
    pass: (sites: Sites, offset: number) => void,
  ): void;

  /**
   * Returns a way to merge the clients where this kind of input has one. `radii`
   * holds how much each client's unit of demand is expected to pay at most.
   */
  abstract aggregator(radii: Float64Array): Aggregator | undefined;

  /** At least the distance of any allowed pair that the input is known to have. */
  protected abstract longest(): number;

  /**
   * Where costs are convex in the position of the site, lowers `sums` to the tangent at one site, and
   * says so. That bounds the contributions if every dual exceeds all of its client's costs.
   */
  abstract cutByTangent(
    duals: Float64Array,
    site: number,
    ids: Uint32Array,
    sums: Float64Array,
  ): boolean;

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

  nearest(ids: Uint32Array, depth: 1 | 3): Nearest {
    const { workspace, source, clients } = this;
    const nearest = workspace.take(Uint32Array, clients);
    const costs = workspace.take(Float64Array, depth * clients);
    workspace.scoped(() => {
      const distances = workspace.take(Float64Array, depth * clients);
      const args = { source, scratch: workspace.scratch, depth, nearest, distances, costs };
      this.inParts(ids, true, (sites, offset) =>
        this.overLeaves(sites, (batch, blocks) =>
          workspace.eachBlock('nearestSites', blocks, {
            ...args,
            sites,
            batch,
            resume: Math.sign(offset),
          }),
        ),
      );
    });
    const rows = Array.from({ length: depth }, (_, row) =>
      costs.subarray(row * clients, (row + 1) * clients),
    );
    return { site: nearest, costs: rows };
  }

  /**
   * Writes into `sums` an upper bound on what the clients contribute to each of the sites. Above its
   * threshold, it is off by about `tolerance` of that at most.
   */
  contributions(
    duals: Float64Array,
    ids: Uint32Array,
    thresholds: Float64Array,
    tolerance: number,
    sums: Float64Array,
  ): void {
    const { workspace, source } = this;
    const args = { source, scratch: workspace.scratch, duals, thresholds, tolerance, sums };
    workspace.kernels.findReaches({ source, limits: duals });
    this.inParts(ids, true, (sites) =>
      this.overSites(sites, (batch, blocks) =>
        workspace.eachBlock('sumContributions', blocks, { ...args, sites, batch }),
      ),
    );
  }

  /** Lower duals, which leave each of the sites at most its share of every contribution. */
  trim(
    duals: Float64Array,
    ids: Uint32Array,
    shares: Float64Array,
  ): { trimmed: Float64Array; blamed: Uint32Array } {
    const { workspace, source } = this;
    const result = {
      trimmed: workspace.copy(Float64Array, duals),
      blamed: workspace.take(Uint32Array, this.clients),
    };
    const args = { source, scratch: workspace.scratch, duals, shares, ...result };
    workspace.kernels.findReaches({ source, limits: duals });
    this.inParts(ids, true, (sites) => {
      const worst = leastInEachNode(workspace, sites, shares);
      this.overLeaves(sites, (batch, blocks) =>
        workspace.eachBlock('trimDuals', blocks, { ...args, sites, batch, worst }),
      );
    });
    return result;
  }

  /** Lists with every pair that costs less than its client's limit; undefined if they do not fit. */
  list(ids: Uint32Array, limits: Float64Array, room: Entries, rowScale = 0): Lists | undefined {
    const { workspace, source } = this;
    const capacity = room.entryGroup.length;
    const lists = emptyLists(workspace, this.clients / LANES, ids.length, room, rowScale);
    const filled = workspace.words(1);
    const args = { source, scratch: workspace.scratch, lists, limits, capacity, filled };
    workspace.kernels.findReaches({ source, limits });
    this.inParts(ids, false, (sites, firstColumn) =>
      this.overSites(sites, (batch, blocks) => {
        if (filled[0] <= capacity)
          workspace.eachBlock('listColumns', blocks, { ...args, sites, batch, firstColumn });
      }),
    );
    return filled[0] <= capacity ? indexRows(workspace, lists, filled[0]) : undefined;
  }

  private overLeaves(sites: Sites, run: (batch: Batch, blocks: number) => void): void {
    const { source } = this;
    this.inBatches(
      source.leaves,
      Math.max(8, Math.ceil(source.leaves / BLOCKS)),
      LEAF * sites.count * (1 + source.dims / 4),
      run,
    );
  }

  private overSites(sites: Sites, run: (batch: Batch, blocks: number) => void): void {
    const size = Math.max(LEAF, 2 ** Math.ceil(Math.log2(sites.count / BLOCKS)));
    this.inBatches(sites.count, size, this.clients * (1 + this.source.dims / 4), run);
  }

  /** Runs `count` items in blocks of `size`, and looks at the clock now and then. One item takes at most `worst`. */
  private inBatches(
    count: number,
    size: number,
    worst: number,
    run: (batch: Batch, blocks: number) => void,
  ): void {
    const { workspace } = this;
    const total = Math.ceil(count / size);
    let blockWork = worst * size;
    for (let firstBlock = 0, blocks = 1; firstBlock < total; firstBlock += blocks) {
      // Blocks differ, so the batches grow step by step. Fewer than 8 would leave threads idle.
      const most = firstBlock === 0 ? total : 4 * blocks;
      blocks = Math.min(
        total - firstBlock,
        Math.max(8, Math.min(most, Math.floor((2 * WORK_PER_LOOK) / blockWork))),
      );
      this.clock.heed(workspace.work);
      const before = workspace.work;
      run({ firstBlock, size }, blocks);
      blockWork = (workspace.work - before) / blocks;
    }
  }
}

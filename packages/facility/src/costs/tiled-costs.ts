// Costs that the kernels compute or read tile by tile. A kind of input only has to say how some of its
// candidates become `Sites` for them.
import {
  LANES,
  LEAF,
  type Batch,
  type Lists,
  type Sites,
  type Source,
} from '@facloc/core/internal';
import { emptyLists, indexRows, type Entries } from '../lists/lists.js';
import { WORK_PER_LOOK, type Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import { Costs, type Nearest, type Trimmed } from './costs.js';
import type { Numbering } from './numbering.js';
import { leastInEachNode } from './point-tree.js';

/** Enough blocks in a pass to keep threads evenly busy. */
const BLOCKS = 256;

export abstract class TiledCosts extends Costs {
  protected constructor(
    workspace: Workspace,
    clock: Clock,
    protected override readonly source: Source,
    numbering: Numbering,
    candidates?: Uint32Array,
  ) {
    super(workspace, clock, source, numbering, candidates);
  }

  /** Calls `pass` for each of the parts into which the sites must be cut. Without `tree`, their order stays. */
  protected abstract inParts(
    ids: Uint32Array,
    tree: boolean,
    pass: (sites: Sites, offset: number) => void,
  ): void;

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

  trim(duals: Float64Array, ids: Uint32Array, shares: Float64Array): Trimmed {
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

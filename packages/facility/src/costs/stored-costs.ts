// Costs from distances that are dear to come by: a matrix, a function, or points in many dims. Each
// candidate's column is fetched when first needed, and kept for as long as there is room.
import { LEAF, NO_SITE, firstLeafOf, type Sites, type Source } from '@facloc/core/internal';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import type { Numbering } from './numbering.js';
import { inOrder, type CostLaw } from './point-tree.js';
import { TiledCosts } from './tiled-costs.js';

/** The most distances that are kept: 512 MiB. */
const MOST_STORED = 2 ** 26;

/** How many columns are kept. */
export function slotCount(clients: number, candidates: number): number {
  return Math.min(candidates, Math.max(LEAF, Math.floor(MOST_STORED / clients)));
}

export abstract class StoredCosts extends TiledCosts {
  private readonly slots: Uint32Array;
  /** For each slot, its candidate and the last part that used it. */
  private readonly tenants: Uint32Array;
  private readonly lastUses: Uint32Array;
  private parts = 0;
  private nextSlot = 0;
  private fetched = 0;

  protected constructor(
    workspace: Workspace,
    clock: Clock,
    numbering: Numbering,
    demand: Float64Array,
    { exponent, scale }: CostLaw,
    /** How many columns to fetch between two looks at the clock. */
    private readonly stride: number,
  ) {
    const { clientOrder: order, candidateOrder: candidates } = numbering;
    const leaves = Math.ceil(order.length / LEAF);
    const firstLeaf = firstLeafOf(order.length);
    const slots = slotCount(order.length, candidates.length);
    const reaches = workspace.take(Float64Array, 2 * firstLeaf);
    const source: Source = {
      ...{ dims: 0, diameter: 0, series: reaches, exponent, scale, leaves, firstLeaf, reaches },
      demand: inOrder(workspace, demand, order),
      boxes: workspace.take(Float64Array, slots * leaves),
      values: workspace.take(Float64Array, slots * leaves * LEAF),
    };
    super(workspace, clock, source, numbering);
    this.slots = workspace.words(candidates.length, NO_SITE);
    this.tenants = new Uint32Array(slots).fill(NO_SITE);
    this.lastUses = new Uint32Array(slots);
  }

  /** Writes the distances to each site into the column of its slot. The last client fills up its leaf. */
  protected abstract fetch(sites: Sites): void;

  protected inParts(
    given: Uint32Array,
    _tree: boolean,
    pass: (sites: Sites, offset: number) => void,
  ): void {
    const { workspace, slots, tenants, lastUses } = this;
    const { candidateOrder } = this.numbering;
    for (let offset = 0; offset < given.length; offset += tenants.length) {
      const part = given.subarray(offset, offset + tenants.length);
      this.parts++;
      for (const site of part) if (slots[site] !== NO_SITE) lastUses[slots[site]] = this.parts;
      // In the order of the input, which is the quickest to read.
      const missing = part
        .filter((site) => slots[site] === NO_SITE)
        .sort((a, b) => candidateOrder[a] - candidateOrder[b]);
      for (let at = 0; at < missing.length; at += this.stride) {
        // A caller's function may take any time, which the count of work knows nothing of.
        if (at > 0) this.clock.check();
        workspace.scoped(() => this.store(this.sitesOf(missing.subarray(at, at + this.stride))));
      }
      workspace.scoped(() => pass(this.sitesOf(part), offset));
    }
  }

  private sitesOf(ids: Uint32Array): Sites {
    const none = this.source.reaches;
    return {
      count: ids.length,
      ids: this.workspace.copy(Uint32Array, ids),
      slots: this.slots,
      points: none,
      boxes: none,
      firstLeaf: 1,
    };
  }

  /** Takes the slots in turn, except those of the current part. */
  private store(sites: Sites): void {
    const { slots, tenants, lastUses, source } = this;
    for (const site of sites.ids) {
      while (lastUses[this.nextSlot] === this.parts)
        this.nextSlot = (this.nextSlot + 1) % tenants.length;
      if (tenants[this.nextSlot] !== NO_SITE) slots[tenants[this.nextSlot]] = NO_SITE;
      tenants[this.nextSlot] = site;
      lastUses[this.nextSlot] = this.parts;
      slots[site] = this.nextSlot;
    }
    const before = this.workspace.work;
    this.fetch(sites);
    if (this.fetched < this.candidates.length)
      this.workspace.unavoidable += this.workspace.work - before;
    this.fetched += sites.count;
    const batch = { firstBlock: 0, size: LEAF };
    this.workspace.eachBlock('boxColumns', Math.ceil(sites.count / LEAF), { source, sites, batch });
  }
}

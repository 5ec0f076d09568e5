// Solves the linear relaxation on the lists by a primal-dual iteration (after Chambolle and Pock):
// duals rise where clients lack an open site, and sites open where the contributions exceed their
// cost. Every step size is local, so regions of very different scale converge together.
import { LANES, type Iterate, type Lists } from '@facloc/core/internal';
import { blocksOf } from '../lists/lists.js';
import type { Clock } from '../solver/clock.js';
import type { Workspace } from '../solver/workspace.js';
import type { Duals } from './lagrangian.js';

/** The share of its scale that a dual moves in a step. Longer dual steps mean shorter ones for y. */
const RATE = 0.15;
/** So many steps of rest that the site stays as it is. */
const FIXED = 2 ** 31 - 1;

/** What the iteration needs to know of each client: see `Iterate`. */
export type ClientScales = Pick<Iterate, 'caps' | 'bases' | 'floors'>;

export class Relaxation {
  readonly iterate: Iterate;
  multiplier: number;

  /** It takes over the arrays of `duals`. Every site starts closed. */
  constructor(
    private readonly workspace: Workspace,
    private readonly clock: Clock,
    private readonly lists: Lists,
    openingCosts: Float64Array,
    private readonly k: number | undefined,
    duals: Duals,
    scales: ClientScales,
    /** The size of a typical site's threshold. */
    private readonly typical: number,
  ) {
    const clients = LANES * lists.groups;
    // `fitCount` reads whole vectors.
    const sites = lists.sites + 1;
    this.multiplier = duals.multiplier;
    this.iterate = {
      ...{
        openingCosts,
        duals: duals.values,
        caps: scales.caps,
        bases: scales.bases,
        floors: scales.floors,
      },
      dualSums: workspace.take(Float64Array, clients),
      damping: workspace.take(Float64Array, clients),
      y: workspace.floats(sites),
      ySums: workspace.take(Float64Array, sites),
      roughY: workspace.take(Float32Array, sites),
      contributions: workspace.floats(sites, -1),
      siteSteps: workspace.floats(sites),
      rests: workspace.take(Int32Array, sites).fill(0),
    };
  }

  /** Holds a site at 0 or 1, or frees it again. */
  fix(site: number, y: number | undefined): void {
    this.iterate.rests[site] = y === undefined ? 0 : FIXED;
    this.iterate.contributions[site] = -1;
    if (y !== undefined) this.iterate.y[site] = y;
  }

  /** Takes `count` steps. Returns their mean duals and y, which the next call overwrites. */
  step(count: number, gain: number): Duals & { y: Float64Array } {
    const { workspace, lists, iterate, k } = this;
    const { scratch } = workspace;
    const blocks = blocksOf(lists);
    const clientArgs = {
      lists,
      iterate,
      scratch,
      rate: RATE,
      size: Math.ceil(lists.groups / blocks),
    };
    const siteArgs = {
      lists,
      iterate,
      scratch,
      rate: gain / RATE,
      size: Math.ceil(lists.sites / blocks),
      clamp: Number(k === undefined),
      multiplier: 0,
    };
    const countArgs = { iterate, scratch, sites: lists.sites, k: k ?? 0, probe: this.typical / 64 };
    const values = iterate.dualSums.fill(0);
    const y = iterate.ySums.fill(0);
    let multiplier = 0;
    for (let step = 0; step < count; step++) {
      this.clock.heed(workspace.work);
      workspace.kernels.roundY(countArgs);
      workspace.eachBlock('stepDuals', blocks, clientArgs);
      siteArgs.multiplier = this.multiplier;
      workspace.eachBlock('stepSites', blocks, siteArgs);
      if (k !== undefined) this.multiplier += workspace.kernels.fitCount(countArgs);
      multiplier += this.multiplier / count;
    }
    workspace.charge((3000 + lists.sites) * count + 2 * values.length);
    for (let j = 0; j < values.length; j++) values[j] /= count;
    for (let site = 0; site < lists.sites; site++) y[site] /= count;
    return { values, multiplier, y };
  }
}

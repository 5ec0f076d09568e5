// Sums the contributions to a leaf of sites in float32, with each dual raised by more than rounding
// can take away. `fround` after each operation gives the bits of the SIMD code.
import type { Sites, Source } from '../../kernels/facility/index.js';
import { LEAF } from '../../kernels/facility/sizes.js';
import { greater, lesser } from './lanes.js';
import { centerOn } from './planes.js';
import { gapToLeaf, type Neighborhood } from './tiles.js';

const WIDEST = 30;
const LONGEST_ARC = 0.5;
const TINY = 1e-18;

export class Screening {
  /** Of the last call: the pairs of a leaf and a site that it summed. */
  tiles = 0;
  private readonly middle: Float64Array;
  /** The sites one after the other, and the clients of one leaf in rows: from the middle, in units of the reach. */
  private readonly places: Float32Array;
  private readonly clients: Float32Array;
  private readonly duals = new Float32Array(LEAF);
  private readonly demand = new Float32Array(LEAF);
  /** The terms of the arcsine's series after the first. */
  private readonly bend = new Float32Array(5);
  private readonly totals = new Float64Array(2 * LEAF);

  constructor(
    private readonly source: Source,
    private readonly sites: Sites,
  ) {
    this.middle = new Float64Array(source.dims);
    this.places = new Float32Array(LEAF * source.dims);
    this.clients = new Float32Array(LEAF * source.dims);
  }

  /** Writes the sums of the sites in `ids`, which lie in `node`. False if float32 will not do for them. */
  sum(
    ids: number[],
    node: number,
    { near, nearCount }: Neighborhood,
    duals: Float64Array,
    sums: Float64Array,
  ): boolean {
    const { source, sites, middle, totals } = this;
    const { dims, diameter, reaches, firstLeaf } = source;
    const radius = centerOn(sites.boxes, node, middle);
    let shortest = Infinity;
    let unit = 0;
    for (let i = 0; i < nearCount; i++) {
      shortest = lesser(shortest, reaches[firstLeaf + near[i]]);
      unit = greater(unit, reaches[firstLeaf + near[i]]);
    }
    const longest = diameter > 0 ? LONGEST_ARC * diameter : 1e100;
    if (unit <= 1e-100 || unit >= longest || radius > WIDEST * shortest) return false;
    const slack = (dims + 16) * 1.2e-7;
    const factor = 1 / unit;
    for (let term = 1, power = 1; diameter > 0 && term <= 5; term++) {
      power *= (unit / diameter) * (unit / diameter);
      this.bend[term - 1] = source.series[term] * power;
    }
    ids.forEach((site, at) => {
      for (let d = 0; d < dims; d++)
        this.places[at * dims + d] = (sites.points[site * dims + d] - middle[d]) * factor;
    });
    totals.fill(0);
    this.tiles = 0;
    for (let i = 0; i < nearCount; i++) {
      const leaf = near[i];
      const reach = reaches[firstLeaf + leaf];
      const heaviest = this.pack(
        leaf,
        duals,
        factor,
        (1 + slack) * factor,
        2 * slack * radius * factor + TINY,
      );
      for (let at = 0; at < ids.length; at++) {
        if (dims <= 3 || !(gapToLeaf(source, sites, ids[at], leaf) >= reach * reach))
          this.addTile(at, heaviest);
      }
    }
    ids.forEach(
      (site, at) => (sums[site] = (totals[2 * at] + totals[2 * at + 1]) * unit * (1 + slack)),
    );
    return true;
  }

  /** Takes in a leaf, with its demand in units of the heaviest, which it returns. */
  private pack(
    leaf: number,
    duals: Float64Array,
    factor: number,
    dualFactor: number,
    dualOffset: number,
  ): number {
    const { dims, values, demand } = this.source;
    const from = leaf * LEAF;
    let heaviest = 0;
    for (let j = 0; j < LEAF; j++) heaviest = greater(heaviest, demand[from + j]);
    for (let j = 0; j < LEAF; j++) {
      for (let d = 0; d < dims; d++)
        this.clients[d * LEAF + j] = (values[from * dims + d * LEAF + j] - this.middle[d]) * factor;
      this.duals[j] = (duals[from + j] / demand[from + j]) * dualFactor + dualOffset;
      this.demand[j] = demand[from + j] * (1 / heaviest) + TINY;
    }
    return heaviest;
  }

  private addTile(site: number, weight: number): void {
    const { clients, places, totals } = this;
    const { dims } = this.source;
    const { fround } = Math;
    let even = 0;
    let odd = 0;
    // A pass takes the four clients that the SIMD code adds up in one lane.
    for (let j = 0; j < 4; j++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let e = 0;
      for (let d = 0, at = j; d < dims; d++, at += LEAF) {
        const x = places[site * dims + d];
        a = addSquare(a, clients[at], x);
        b = addSquare(b, clients[at + 4], x);
        c = addSquare(c, clients[at + 8], x);
        e = addSquare(e, clients[at + 12], x);
      }
      const sum = fround(
        fround(this.term(j, a) + this.term(j + 4, b)) +
          fround(this.term(j + 8, c) + this.term(j + 12, e)),
      );
      if (j & 1) odd = fround(odd + sum);
      else even = fround(even + sum);
    }
    totals[2 * site] += even * weight;
    totals[2 * site + 1] += odd * weight;
    this.tiles++;
  }

  private term(j: number, square: number): number {
    const { fround } = Math;
    const { bend } = this;
    const dual = this.duals[j];
    // A client that is clearly out of reach needs no root.
    if (square > 1.001 * dual * dual) return 0;
    let distance = fround(Math.sqrt(square));
    if (this.source.diameter > 0) {
      let sum = fround(fround(bend[4] * square) + bend[3]);
      sum = fround(fround(sum * square) + bend[2]);
      sum = fround(fround(sum * square) + bend[1]);
      sum = fround(fround(sum * square) + bend[0]);
      distance = fround(distance + fround(fround(sum * square) * distance));
    }
    return dual > distance ? fround(fround(dual - distance) * this.demand[j]) : 0;
  }
}

function addSquare(sum: number, a: number, b: number): number {
  const difference = Math.fround(a - b);
  return Math.fround(sum + Math.fround(difference * difference));
}

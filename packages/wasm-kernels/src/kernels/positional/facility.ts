/**
 * Facility location on sparse lists.
 *
 * Client `j` has the entries `rowStart[j]` to `rowStart[j + 1] - 1` of `rowSite` and `rowCost`, by
 * rising cost; the columns hold the same entries by site. A client with no open site on its list
 * pays `penalties[j]`, which no entry of its row exceeds.
 */
export interface FacilityKernels {
  /**
   * Improves `status` (`CLOSED`, `OPEN` or `KEPT` for each site) and returns its cost. With
   * `swapsOnly` 1 the number of open sites stays the same.
   *
   * With `pickCount` 0 it descends by add, drop and swap moves that save more than `epsilon`.
   * Otherwise it takes `status` for a local optimum, and again and again forces a change at one of
   * `picks`, descends from there, and undoes it all unless that was no worse. Either way it stops
   * once it has looked at `workLimit` entries; `work[0]` receives the number.
   *
   * `indices` and `values` are scratch, of `searchIndexLength` and `searchValueLength`.
   */
  improveSites(args: {
    clients: number;
    sites: number;
    rowStart: Uint32Array;
    rowSite: Uint32Array;
    rowCost: Float64Array;
    columnStart: Uint32Array;
    columnClient: Uint32Array;
    columnCost: Float64Array;
    penalties: Float64Array;
    openingCosts: Float64Array;
    swapsOnly: number;
    epsilon: number;
    picks: Uint32Array;
    pickCount: number;
    seed: number;
    workLimit: number;
    indices: Uint32Array;
    values: Float64Array;
    status: Uint32Array;
    work: Float64Array;
  }): number;

  /**
   * One proximal step on the clients' dual prices, against sites that are open to the degree
   * `openness`. A price rises while less than one site is open below it, and falls otherwise, by up
   * to `steps[j]`, and stays from the row's first cost to `caps[j]`. Returns the sum of the prices.
   *
   * A client's stake is its price above its first cost, plus `floors[j]`. Its crowding is the root
   * of one more than the number of partly open sites that it pays. `steps` is updated for the next
   * call to `rate` × stake / crowding. `loads` receives two values for each site: what the clients
   * offer it, and the sum of their stake × crowding, by which the site's own step must shrink.
   */
  stepPrices(args: {
    clients: number;
    sites: number;
    rowStart: Uint32Array;
    rowSite: Uint32Array;
    rowCost: Float64Array;
    caps: Float64Array;
    floors: Float64Array;
    openness: Float64Array;
    rate: number;
    steps: Float64Array;
    prices: Float64Array;
    loads: Float64Array;
  }): number;
}

export const CLOSED = 0;
export const OPEN = 1;
/** Open, and never closed. */
export const KEPT = 2;

/** The most openings and closings that one forced change can lead to. */
export const UNDO_LENGTH = 512;

export function searchIndexLength(clients: number, sites: number): number {
  return 2 * clients + 5 * sites + 1 + UNDO_LENGTH;
}

export function searchValueLength(clients: number, sites: number): number {
  return 2 * clients + 2 * (sites + 1);
}

/** Clients around one site, each with its unit cost and its demand. */
export class Ball {
  costs: Float64Array = new Float64Array(1024);
  demands: Float64Array = new Float64Array(1024);
  length = 0;

  add(cost: number, demand: number): void {
    if (this.length === this.costs.length) {
      this.costs = doubled(this.costs);
      this.demands = doubled(this.demands);
    }
    this.costs[this.length] = cost;
    this.demands[this.length++] = demand;
  }

  /**
   * The unit cost p at which the sum of demand × max(0, p - cost) pays for `openingCost`: the radius
   * to the power of the exponent. Newton's method from above is exact on this convex, piecewise
   * linear function, and needs no sort. It drops the clients that turn out to lie outside.
   */
  radius(openingCost: number): number {
    const { costs, demands } = this;
    for (let limit = Infinity, first = true; ; first = false) {
      let kept = 0;
      let demand = 0;
      let paid = openingCost;
      for (let at = 0; at < this.length; at++) {
        if (costs[at] > limit) continue;
        demand += demands[at];
        paid += demands[at] * costs[at];
        costs[kept] = costs[at];
        demands[kept++] = demands[at];
      }
      if (kept === 0 || (kept === this.length && !first)) return limit;
      this.length = kept;
      limit = paid / demand;
    }
  }
}

function doubled(array: Float64Array): Float64Array {
  const larger = new Float64Array(2 * array.length);
  larger.set(array);
  return larger;
}

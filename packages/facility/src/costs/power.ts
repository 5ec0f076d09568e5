/** Converts between distances and unit costs. A unit cost is what one unit of demand pays. */
export class Power {
  constructor(readonly exponent: number) {}

  cost(distance: number): number {
    if (this.exponent === 1) return distance;
    const cost = distance ** this.exponent;
    if (cost > 1e190 && distance < Infinity) {
      throw new RangeError(
        `exponent ${this.exponent} is too large for a distance of ${distance}: the cost overflows`,
      );
    }
    return cost;
  }

  distance(cost: number): number {
    return this.exponent === 1 ? cost : cost ** (1 / this.exponent);
  }
}

/** Converts between distances and unit costs. A unit cost is what one unit of demand pays. */
export class Power {
  /** With `cosine`, a distance is 1 - cos: half the square of the line between two unit vectors. */
  constructor(
    readonly exponent: number,
    readonly cosine = false,
  ) {}

  /**
   * What the kernels multiply their lengths by, and then raise them to, so that they give the unit
   * costs of distances that are `scale` times as long.
   */
  law(scale = 1): { exponent: number; scale: number } {
    return this.cosine
      ? { exponent: 2 * this.exponent, scale: Math.sqrt(scale / 2) }
      : { exponent: this.exponent, scale };
  }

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

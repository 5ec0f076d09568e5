import { expect, vi } from 'vitest';
import { KineticFacilities } from '../src/index.js';
import { KineticState } from '../src/state.js';

export const MODES = ['tuned', 'certified'];
export const euclid = (a, b) => Math.hypot(...a.map((x, d) => x - b[d]));

function cube(a, b) {
  let most = 0;
  for (let d = 0; d < a.length; d++) most = Math.max(most, Math.abs(a[d] - b[d]));
  return most;
}

/** Definition 4.1.1, by brute force, with all cubes scaled by `blur`. */
function specialRadius({ at, openingCost }, points, blur) {
  if (openingCost === 0) return 0;
  // No smaller cube could hold enough, even with every point in it at the highest demand in use.
  for (
    let radius = 2 ** Math.floor(Math.log2(openingCost / (5 * points.length)));
    radius < 1e12;
    radius *= 2
  ) {
    let weight = 0;
    for (const other of points) if (cube(at, other.at) <= blur * radius) weight += other.demand;
    if (weight >= openingCost / radius)
      return radius * 2 ** Math.ceil(Math.log2(4 * Math.sqrt(at.length)));
  }
  return Infinity;
}

/** The points that break the invariant. One within `slack` of a wall may count on either side. */
export function violators(points, slack) {
  const sized = points.map((point) => ({
    id: point.id,
    at: point.at,
    open: point.open,
    least: specialRadius(point, points, 1 + slack),
    most: specialRadius(point, points, 1 - slack),
  }));
  const hubs = sized.filter(({ open }) => open);
  const breaks = (point) =>
    point.open
      ? hubs.some(
          (hub) =>
            hub !== point &&
            hub.most <= point.least &&
            cube(hub.at, point.at) < 2 * point.least * (1 - slack),
        )
      : !hubs.some(
          (hub) =>
            hub.least <= point.most && cube(hub.at, point.at) <= 4 * point.most * (1 + slack),
        );
  return sized.filter(breaks).map(({ id }) => id);
}

/** A structure beside an independent record of its points, which checks itself after every event. */
export class Checked {
  plans = new Map();
  reported = new Set();
  changes = [];

  constructor(options) {
    this.options = options;
    this.start = options.time ?? 0;
    const spy = vi.spyOn(KineticState.prototype, 'runTo');
    this.hubs = new KineticFacilities(options);
    this.hubs.facilities();
    this.state = spy.mock.contexts[0];
    spy.mockRestore();
  }

  insert(id, polynomials, own = {}) {
    this.hubs.insert(id, { polynomials }, own);
    this.plans.set(id, {
      polynomials,
      since: this.hubs.time,
      openingCost: this.options.openingCost,
      demand: 1,
      ...own,
    });
  }

  setMotion(id, polynomials) {
    this.hubs.setMotion(id, { polynomials });
    Object.assign(this.plans.get(id), { polynomials, since: this.hubs.time });
  }

  remove(id) {
    this.hubs.remove(id);
    this.plans.delete(id);
  }

  points() {
    const open = new Set(this.hubs.facilities());
    return [...this.plans].map(([id, plan]) => ({
      id,
      openingCost: plan.openingCost,
      demand: plan.demand,
      open: open.has(id),
      at: plan.polynomials.map((row) =>
        row.reduce((sum, c, m) => sum + c * (this.hubs.time - plan.since) ** m, 0),
      ),
    }));
  }

  /** Stops just after each event, and half way to the next, where nothing is near a wall by chance. */
  advanceTo(end) {
    this.step(this.hubs.time);
    while (this.hubs.time < end) {
      const { time } = this.hubs;
      const delay = (this.state.queue.next?.time ?? Infinity) - this.state.now;
      const next = Math.min(end, time + delay + Math.abs(time) * 2 ** -51);
      this.step(time / 2 + next / 2);
      this.step(next);
    }
  }

  step(time) {
    const from = this.hubs.time;
    for (const change of this.hubs.advanceTo(time)) {
      expect([change.time >= from, change.time <= time, this.reported.has(change.id)]).toEqual([
        true,
        true,
        !change.open,
      ]);
      this.reported[change.open ? 'add' : 'delete'](change.id);
      this.changes.push(change);
    }
    const points = this.points();
    const wrong = points
      .filter(({ id, open }) => open !== this.reported.has(id))
      .map(({ id }) => id);
    if (this.options.mode === 'certified') wrong.push(...violators(points, 1e-9));
    if (wrong.length > 0 || (points.length > 0 && this.reported.size === 0))
      expect.fail(`wrong at ${time}: ${wrong}`);
  }

  /** Compares the queries with brute force, and returns the cost. */
  checkQueries() {
    const points = this.points();
    const hubs = points.filter(({ open }) => open);
    let cost = 0;
    for (const { id, at, open, demand, openingCost } of points) {
      const gap = Math.min(...hubs.map((hub) => euclid(hub.at, at)));
      expect(euclid(this.hubs.positionOf(id), at)).toBeLessThan(1e-7);
      expect(euclid(hubs.find((hub) => hub.id === this.hubs.facilityOf(id)).at, at)).toBeCloseTo(
        gap,
        7,
      );
      cost += open ? openingCost : demand * gap;
    }
    expect(this.hubs.cost()).toBeCloseTo(cost, 6);
    return cost;
  }
}

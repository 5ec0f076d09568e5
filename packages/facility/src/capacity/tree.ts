// Branch and bound on which sites open. It always splits the node with the lowest bound, so the bound
// of the whole problem rises even if it is not given time to finish.
import { CLOSED, OPEN } from '@facloc/core/internal';
import FlatQueue from 'flatqueue';
import type { Best } from './best.js';
import { DIVE, TREE } from './budgets.js';
import { FREE } from './choice.js';
import { dive } from './dive.js';
import type { Model } from './model.js';
import type { Plans } from './plans.js';
import type { Relaxation } from './relaxation.js';

interface Node {
  held: Uint8Array;
  duals: Float64Array;
  direction: Float64Array;
  y: Float64Array;
}

export class Tree {
  private readonly nodes = new FlatQueue<Node>();
  /** The lowest bound of any part that was given up, and that of the node in hand. */
  private pruned = Infinity;
  private current = Infinity;

  /** The relaxation must hold all candidates. */
  constructor(
    private readonly model: Model,
    private readonly relaxation: Relaxation,
    private readonly best: Best,
    private readonly plans: Plans,
  ) {
    this.push(relaxation.held, relaxation.bound);
  }

  get bound(): number {
    return Math.min(this.pruned, this.current, this.nodes.peekValue() ?? Infinity);
  }

  /** Whether there is nothing left to do, or no room to do it in. */
  get ended(): boolean {
    const { length } = this.nodes;
    return (
      length === 0 || length * (this.model.clients + this.relaxation.sites.length) > TREE.values
    );
  }

  /** Bounds the node with the lowest bound anew, and splits it unless that settles it. */
  advance(): void {
    const { relaxation, best, plans, nodes, model } = this;
    const { iterate, y, sites } = relaxation;
    let bound = (this.current = nodes.peekValue() as number);
    const node = nodes.pop() as Node;
    const held = (relaxation.held = node.held.slice());
    iterate.duals.set(node.duals);
    iterate.direction.set(node.direction);
    iterate.stride = TREE.stride;
    y.set(node.y);
    for (let turn = 0, last = bound; bound < best.cutoff; turn++) {
      bound = Math.max(bound, relaxation.run(TREE.steps, best.target, best.cutoff));
      if (bound >= best.cutoff) break;
      this.holdByReducedCost();
      const count = held.filter((state) => state === OPEN).length;
      const leaf = count === model.k || !held.includes(FREE);
      const patience = leaf && model.whole ? TREE.leaf : 1;
      const going =
        patience * (bound - last) > TREE.progress * (best.cutoff - bound) &&
        turn < patience * TREE.turns;
      last = bound;
      if (going) continue;
      if (leaf) {
        bound = plans.consider(
          sites.filter((_, column) => held[column] === OPEN),
          true,
          bound,
        );
        break;
      }
      if (plans.hungry) plans.consider(dive(model, relaxation, best.target, 0, DIVE.noise), false);
      const column = this.mostFractional();
      for (const state of [OPEN, CLOSED]) this.push(held.with(column, state), bound);
      this.current = Infinity;
      return;
    }
    this.pruned = Math.min(this.pruned, bound);
    this.current = Infinity;
  }

  private push(held: Uint8Array, bound: number): void {
    const { iterate, y } = this.relaxation;
    this.nodes.push(
      { held, duals: iterate.duals.slice(), direction: iterate.direction.slice(), y: y.slice() },
      bound,
    );
  }

  private holdByReducedCost(): void {
    const { held, choice, bound } = this.relaxation;
    const { cutoff } = this.best;
    for (let column = 0; column < held.length; column++) {
      const otherwise = bound + choice.linear + Math.abs(choice.reduced[column]) * (1 - 1e-9);
      if (held[column] !== FREE || otherwise < cutoff) continue;
      held[column] = choice.reduced[column] > 0 ? CLOSED : OPEN;
      this.pruned = Math.min(this.pruned, otherwise);
    }
  }

  /** Leans to sites that are mostly open and have much at stake, since holding those moves the bound most. */
  private mostFractional(): number {
    const { held, y, knapsacks } = this.relaxation;
    let [best, highest] = [held.indexOf(FREE), 0];
    for (let column = 0; column < held.length; column++) {
      const score =
        held[column] === FREE ? y[column] * (1.05 - y[column]) * knapsacks.values[column] : -1;
      if (score > highest) [best, highest] = [column, score];
    }
    return best;
  }
}

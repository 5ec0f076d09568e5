import type { RunOptions } from '@facloc/core';
import {
  checkNumber,
  ROUNDING_BELOW_ZERO,
  checkOptionNames,
  describe,
  isArrayLike,
  nonNegative,
  nonNegativeList,
  readSeed,
} from '@facloc/core/internal';
import { readExponent } from '../problem/problem.js';
import { ROUNDS, decode, encode, type Message } from './message.js';
import { drawPhaseBits, phaseRadius } from './phases.js';

export interface ThreeRoundNodeOptions extends Pick<RunOptions, 'seed'> {
  /** This node's index, from 0. */
  id: number;
  /** Its distance to every node, by index, itself included. */
  distances: ArrayLike<number>;
  /** The same for all nodes, as are `exponent` and `seed`. */
  openingCost: number;
  /** Default 1. */
  exponent?: number;
}

export interface ThreeRoundMessage {
  /** The node to deliver it to, or all others. */
  to: number | 'all';
  bytes: Uint8Array;
}

/**
 * One node of the three-round protocol for facility location (chapter 3 of the thesis). In each
 * round, deliver what every node has to `send`, and then let each `receive` what came for it.
 */
export class ThreeRoundNode {
  readonly id: number;
  readonly #distances: Float64Array;
  readonly #exponent: number;
  readonly #phaseBits: boolean[];
  readonly #radius: number;
  #round = 1;
  #open: boolean | undefined;
  #site: number | undefined;
  #clients: number[] | undefined;

  constructor(options: ThreeRoundNodeOptions) {
    checkOptionNames(options, ['id', 'distances', 'openingCost', 'exponent', 'seed']);
    const nodes = isArrayLike(options.distances) ? options.distances.length : 0;
    this.#distances = nonNegativeList(
      'distances',
      nodes > 0 ? Array.from(options.distances, withoutRoundingError) : options.distances,
      nodes,
      'node',
    );
    this.id = checkNumber(
      'id',
      options.id,
      `an index below the number of distances (${nodes})`,
      (x) => Number.isInteger(x) && x >= 0 && x < nodes,
    );
    checkNumber(
      `distances row ${this.id}`,
      this.#distances[this.id],
      "0, the node's distance to itself",
      (x) => x === 0,
    );
    this.#exponent = readExponent(options.exponent);
    this.#phaseBits = drawPhaseBits(readSeed(options.seed), this.id, nodes, this.#exponent);
    this.#radius = phaseRadius(
      this.#phaseBits.indexOf(true),
      nodes,
      nonNegative('openingCost', options.openingCost),
      this.#exponent,
    );
  }

  /** Whether all three rounds are over. */
  get done(): boolean {
    return this.#round > ROUNDS;
  }

  /** Whether this node is a facility. Known after round 1. */
  get open(): boolean | undefined {
    return this.#open;
  }

  /** The nearest facility, which is the node itself if it is open. Known after round 2. */
  get site(): number | undefined {
    return this.#site;
  }

  /** The other nodes that connected to this one, in rising order. Known after round 3. */
  get clients(): number[] | undefined {
    return this.#clients?.slice();
  }

  /** The messages of the current round. Calling it again gives the same, so it is safe to retry. */
  send(): ThreeRoundMessage[] {
    const message = (to: number | 'all', bits: boolean[]): ThreeRoundMessage[] => [
      { to, bytes: encode({ round: this.#round, sender: this.id, bits }, this.#distances.length) },
    ];
    if (this.#round === 1) return message('all', this.#phaseBits);
    if (this.#round === 2) return message('all', [this.#open === true]);
    return this.done || this.#open ? [] : message(this.#site as number, []);
  }

  /**
   * Ends the round with all its messages, in any order. Repeats, the node's own broadcast and those
   * of earlier rounds are ignored. If one is missing or malformed, it throws and nothing changes.
   */
  receive(inbox: Iterable<Uint8Array>): void {
    if (this.done) throw new Error(`node ${this.id} has finished all ${ROUNDS} rounds`);
    const messages = this.#read(inbox);
    const distances = this.#distances;
    if (this.#round === 1) {
      const phase = this.#phaseBits.indexOf(true);
      this.#open = !messages.some(
        ({ sender, bits }) => distances[sender] <= this.#radius && bits.indexOf(true) < phase,
      );
    } else if (this.#round === 2) {
      const sites = this.#open
        ? [this.id]
        : messages.filter(({ bits }) => bits[0]).map(({ sender }) => sender);
      if (sites.length === 0)
        throw new Error(`node ${this.id} heard of no open node, which the protocol rules out`);
      this.#site = sites.reduce((best, site) => (distances[site] < distances[best] ? site : best));
    } else this.#clients = messages.map(({ sender }) => sender);
    this.#round++;
  }

  /** One message for each sender, in their order. */
  #read(inbox: Iterable<Uint8Array>): Message[] {
    if (ArrayBuffer.isView(inbox) || typeof inbox?.[Symbol.iterator] !== 'function') {
      throw new TypeError(`inbox must be a list of messages, got ${describe(inbox)}`);
    }
    const nodes = this.#distances.length;
    const bySender = new Array<Message | undefined>(nodes);
    [...inbox].forEach((bytes, at) => {
      if (!ArrayBuffer.isView(bytes))
        throw new TypeError(`inbox[${at}] must be a Uint8Array, got ${describe(bytes)}`);
      const message = decode(bytes, nodes, this.#exponent);
      if (!message)
        throw new RangeError(`inbox[${at}] is not a message of a network of ${nodes} nodes`);
      if (message.round > this.#round) {
        throw new RangeError(
          `inbox[${at}] belongs to round ${message.round}, but node ${this.id} is in round ${this.#round}`,
        );
      }
      if (message.round === this.#round && message.sender !== this.id)
        bySender[message.sender] = message;
    });
    const silent =
      this.#round < ROUNDS ? bySender.findIndex((message, id) => !message && id !== this.id) : -1;
    if (silent >= 0)
      throw new Error(
        `node ${this.id} lacks the message of node ${silent} for round ${this.#round}`,
      );
    return bySender.filter((message) => message !== undefined);
  }
}

function withoutRoundingError(distance: number): number {
  return distance < 0 && distance >= -ROUNDING_BELOW_ZERO ? 0 : distance;
}

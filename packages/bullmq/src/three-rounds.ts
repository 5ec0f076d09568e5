import type { Metric } from '@facloc/core';
import { checkMetric, checkOptionNames, positiveInteger } from '@facloc/core/internal';
import { ThreeRoundNode } from '@facloc/facility';
import {
  FILE_OPTIONS,
  planInput,
  type FileOptions,
  type Input,
  type Network,
  type Sent,
} from '@facloc/pipeline/internal';
import { shardsForWorkers } from './jobs/data-dir.js';
import { QUEUE_OPTIONS, type QueueOptions } from './queue/options.js';
import { withQueue } from './queue/submit.js';

export interface ThreeRoundOptions extends FileOptions, QueueOptions {
  openingCost: number;
  /** Default 1. */
  exponent?: number;
  metric?: Metric;
  seed?: number | string;
  /** How many jobs the nodes are spread over in each round. Default 16. */
  groups?: number;
}

const OWN_OPTIONS = ['openingCost', 'exponent', 'metric', 'seed', 'groups'];

/** The three-round protocol for facility location, with a node for each row of a file. */
export async function runThreeRounds(
  file: string,
  options: ThreeRoundOptions,
): Promise<ThreeRoundResult> {
  checkOptionNames(options, [...OWN_OPTIONS, ...FILE_OPTIONS, ...QUEUE_OPTIONS]);
  const { openingCost, exponent, seed } = options;
  const metric = checkMetric(options.metric);
  // One node alone checks the settings as all will.
  new ThreeRoundNode({ id: 0, distances: [0], openingCost, exponent, seed }).send();
  const input = await planInput([file], options, metric);
  return threeRoundsOnWorkers(input, { metric, openingCost, exponent, seed }, options);
}

export interface ThreeRoundResult {
  /** The rows that open, from 0 and in rising order. `locate` finds the same with this seed. */
  open: Uint32Array;
  /** The row that each one connects to. */
  assignment: Uint32Array;
}

const ROUNDS = 3;

/** Each round is one flow, so its root is the barrier: the next starts when all have sent. */
export function threeRoundsOnWorkers(
  input: Input,
  network: Network,
  options: QueueOptions & { groups?: number },
): Promise<ThreeRoundResult> {
  const groups = positiveInteger('groups', options.groups ?? 16);
  const [shard] = shardsForWorkers(input, options.dataDir);
  return withQueue(options, async (submit) => {
    const rounds: string[][] = [];
    let sent: Sent[] = [];
    while (rounds.length < ROUNDS) {
      const phase = `round ${rounds.length + 1}`;
      const leaves = Array.from({ length: groups }, (_, group) => ({
        name: `${phase}, group ${group + 1} of ${groups}`,
        task: { kind: 'round', shard, network, group, groups, rounds: [...rounds] } as const,
      }));
      sent = (await submit<Sent>(phase, leaves)).items;
      rounds.push(sent.flatMap((message) => message?.bytes ?? []));
    }
    // In the last round a node asks its site for a connection, and a site says nothing.
    const assignment = Uint32Array.from(sent, (message, id) => Number(message?.to ?? id));
    return { open: assignment.filter((_, id) => sent[id] === null), assignment };
  });
}

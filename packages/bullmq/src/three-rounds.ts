import type { Metric } from '@facloc/core';
import { checkMetric, checkOptionNames } from '@facloc/core/internal';
import { ThreeRoundNode } from '@facloc/facility';
import { FILE_OPTIONS, planInput, type FileOptions } from '@facloc/pipeline/internal';
import { QUEUE_OPTIONS, type QueueOptions } from './queue/options.js';
import { threeRoundsOnWorkers, type ThreeRoundResult } from './rounds-on-workers.js';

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

export { startWorker, type RunningWorker, type WorkerOptions } from './queue/worker.js';
export type { ThreeRoundResult } from './rounds-on-workers.js';
export type { FileSummary, Summarized } from '@facloc/pipeline';
export { summarizeFiles, type SummarizeOptions } from './summarize-files.js';
export { runThreeRounds, type ThreeRoundOptions } from './three-rounds.js';

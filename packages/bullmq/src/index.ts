export type { FileSummary, Summarized } from '@facloc/pipeline';
export { startWorker, type RunningWorker, type WorkerOptions } from './queue/worker.js';
export { summarizeFiles, type SummarizeOptions } from './summarize-files.js';
export { runThreeRounds, type ThreeRoundOptions, type ThreeRoundResult } from './three-rounds.js';

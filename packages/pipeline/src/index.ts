export type { FileSummary } from './summaries/kinds.js';
export { summarizeFiles, type PipelineOptions, type Summarized } from './summarize-files.js';

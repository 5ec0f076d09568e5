/** What a suite measured. */
export interface Findings {
  markdown: string;
  /** Its sections of other pages, by their file name in docs/. */
  elsewhere?: Record<string, string>;
  /** Pictures that the text refers to, by their file name in docs/. */
  pictures?: Record<string, string>;
}

export type Suite = () => Findings | Promise<Findings>;

/** Says what is being measured, away from the results. */
export function announce(text: string): void {
  process.stderr.write(`  ${text}\n`);
}

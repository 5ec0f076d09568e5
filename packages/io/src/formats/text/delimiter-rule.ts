/** Whether this is one ASCII character, and not a letter, a quote or part of a number. */
export function canDelimit(mark: string): boolean {
  return /^(?![\da-z".+-])[\t -~]$/i.test(mark);
}

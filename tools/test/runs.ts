/** How many cases a property gets: all in `npm run test:long`, and a twentieth in `npm test`. */
export function runs(count: number): number {
  return process.env.FACLOC_TEST_LONG ? count : Math.ceil(count / 20);
}

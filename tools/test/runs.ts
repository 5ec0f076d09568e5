/**
 * How many of a property's `count` cases run: a twentieth in `npm test`, a quarter in `npm run test:long`,
 * and all with FACLOC_TEST_SEED, which is for exploring.
 */
export function runs(count: number): number {
  const { FACLOC_TEST_LONG, FACLOC_TEST_SEED } = process.env;
  return Math.ceil(count / (!FACLOC_TEST_LONG ? 20 : FACLOC_TEST_SEED ? 1 : 4));
}

/** Cases that take most of a minute each, and so run only with FACLOC_TEST_SEED. */
export function whenExploring<T>(...cases: T[]): T[] {
  return process.env.FACLOC_TEST_SEED ? cases : [];
}

import { createRandom } from '@facloc/core/internal';

/** A table with the columns id, x, y and w, in five clusters. */
export function table(rows: number, seed: number) {
  const random = createRandom(seed);
  const near = (center: number) => (center + 9 * random()).toFixed(4);
  const line = (_, i: number) =>
    `r${seed}-${i},${near(15 * (i % 5))},${near(7 * (i % 5))},${1 + (i % 3) / 10}\n`;
  return `id,x,y,w\n${Array.from({ length: rows }, line).join('')}`;
}

import { createRandom } from '@facloc/core/internal';
import { expect, test } from 'vitest';
import { StreamKMeans, toRows } from '../src/index.js';
import { BACKENDS, line, squared } from './checker.js';

const reload = (stream) => StreamKMeans.fromBytes(stream.toBytes());

test.each(BACKENDS)('three pairs keep their numbers on %s', (backend) => {
  let stream = new StreamKMeans({ k: 3, dims: 1, backend });
  const answers = new Set();
  for (let round = 0; round < 40; round++) {
    answers.add(
      stream
        .add(line([0, 1, 10, 11, 20, 21]))
        .solve()
        .centers.data.join(),
    );
    if (round % 7 === 0) stream = reload(stream);
  }
  expect(answers.size).toBe(1);
});

test('the first points keep the numbers of their arrival', () => {
  const stream = new StreamKMeans({ k: 4, dims: 1 });
  const values = [30, 0, 20, 10];
  values.forEach((x, i) =>
    expect([...stream.add([[x]]).solve().centers.data]).toEqual(values.slice(0, i + 1)),
  );
});

const range = (length, at) => Array.from({ length }, (_, i) => at(i));
const corners = range(8, (j) => range(40, (d) => (d === j + 1 ? 20 : 0)));
const circling = (row) =>
  range(5, (j) => [Math.cos, Math.sin].map((f) => 30 * f(2 * Math.PI * (j / 5 + row / 4000))));

test.each([
  ['in many dims, with one first coordinate', () => corners, {}],
  ['by direction', () => corners, { metric: 'cosine' }],
  ['on a grid', () => range(16, (j) => [12 * (j % 4), 12 * (j >> 2)]), {}],
  ['that go once round a circle', circling, { halfLife: 60 }],
])('blobs %s keep their numbers', (_, meansAt, options) => {
  const random = createRandom(1);
  const [k, dims] = [meansAt(0).length, meansAt(0)[0].length];
  let stream = new StreamKMeans({ k, dims, coresetSize: 20 * k, ...options });
  const answers = new Set();
  for (let row = 0; row < 4000;) {
    const draw = () => meansAt(row++)[Math.floor(random() * k)].map((x) => x + 2 * random() - 1);
    stream = reload(stream.add(range(200, draw)));
    const centers = toRows(stream.solve().centers);
    const numbers = meansAt(row).map((mean) => {
      const distances = centers.map((center) => squared(center, mean));
      return distances.indexOf(Math.min(...distances));
    });
    expect(new Set(numbers).size).toBe(k);
    answers.add(numbers.join());
  }
  expect(answers.size).toBe(1);
});

test('a merge keeps the numbers of the stream that takes it', () => {
  const create = (values) => new StreamKMeans({ k: 3, dims: 1 }).add(line(values));
  const own = create([20, 0, 10]).merge(create([0, 10, 20]));
  expect([...create([]).merge(own).solve().centers.data]).toEqual([20, 0, 10]);
});

import { createRandom } from '@facloc/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { streetGrid } from '../../../tools/bench/src/data/roads.js';
import { runs } from '../../../tools/test/runs.js';
import {
  UNSERVED,
  costMatrix,
  cover,
  facilityCost,
  kCenter,
  locate,
  network,
  radii,
} from '../src/index.js';
import { BACKENDS, allPaths, bruteForce, expectNear, haversine, instances } from './oracle.js';

/** Streets with bends and dead ends, some of them one-way, in which all nodes reach each other. */
function town(size, seed, directed) {
  const random = createRandom(seed, 'town');
  const below = (limit) => Math.floor(random() * limit);
  const edges = [];
  for (let node = 1; node < size; node++) {
    const from = random() < 0.7 ? node - 1 : below(node);
    edges.push([from, node, below(9)], [node, from, 1 + below(9)]);
    if (random() < 0.2) edges.push([node, Math.max(0, node - below(30)), 1 + below(9)]);
  }
  return { roads: network(edges, { directed }), paths: allPaths(size, edges, directed) };
}

test('every model gives on a network what it gives on the matrix of its shortest paths', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.boolean(),
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom(1, 2),
      (seed, directed, k, exponent) => {
        const { roads, paths } = town(90, seed, directed);
        const turned = paths.map((_, a) => paths.map((row) => row[a]));
        for (const [clients, matrix] of [
          [roads, costMatrix(paths)],
          [roads.reversed(), costMatrix(turned)],
        ]) {
          const [own, theirs] = [clients, matrix].map((input) => locate(input, { k, exponent }));
          expect(own.cost).toBe(facilityCost(matrix, own.open, { k, exponent }));
          expect(own.lowerBound).toBeLessThanOrEqual(theirs.cost);
          expectNear(own.cost, theirs.cost, 1e-3);
          expect(kCenter(clients, { k }).radius).toBe(kCenter(matrix, { k }).radius);
          // Whole lengths put many clients at exactly the radius.
          expect(cover(clients, { k, radius: 12 }).coveredDemand).toBe(
            cover(matrix, { k, radius: 12 }).coveredDemand,
          );
          const [balls, others] = [clients, matrix].map((input) =>
            radii(input, { openingCost: 40, exponent }),
          );
          balls.forEach((radius, site) => expectNear(radius, others[site]));
        }
      },
    ),
    { numRuns: runs(12) },
  );
});

test(
  'a grid that starts from districts has a valid bound, and one result on both backends',
  { tags: 'long' },
  () => {
    const roads = network(streetGrid(100));
    const options = { k: 40, gap: 0.03, keepOpen: [0, 1] };
    const [wasm, js] = BACKENDS.map((backend) => locate(roads, { ...options, backend }));
    expect([wasm.open, wasm.lowerBound]).toEqual([js.open, js.lowerBound]);
    const finer = locate(roads, { ...options, gap: 0.01, seed: 1 });
    expect([...wasm.open.subarray(0, 2), wasm.stop]).toEqual([0, 1, 'gap']);
    expect(Math.max(wasm.lowerBound, finer.lowerBound)).toBeLessThan(
      Math.min(wasm.cost, finer.cost),
    );
  },
);

describe('a node without demand', () => {
  // Clients 0 to 2 and sites 3 and 4, as a sparse list of pairs. Node 5 is an island.
  const pairs = network(
    [
      [0, 3, 1],
      [1, 3, 5],
      [1, 4, 2],
      [2, 4, 1],
      [2, 3, 9],
      [5, 5, 0],
    ],
    { directed: true },
  );
  const options = { demand: [1, 1, 1, 0, 0, 0], candidates: [3, 4] };

  test('need not be served, and still learns its nearest site', () => {
    const plan = locate(pairs, { ...options, k: 1 });
    expect([[...plan.assignment], [...plan.unserved], plan.cost]).toEqual([
      [0, 0, 0, 0, UNSERVED, UNSERVED],
      [4, 5],
      15,
    ]);
    expect(facilityCost(pairs, [1], { ...options, k: 1 })).toBe(Infinity);
    expect(kCenter(pairs, { ...options, k: 1 }).radius).toBe(9);
    expect(cover(pairs, { ...options, radius: 2 }).cost).toBe(2);
  });

  test('keeps its number in flows and in errors', () => {
    const later = { ...options, demand: [0, 2, 2, 0, 0, 0], k: 2 };
    const { flows } = locate(pairs, { ...later, capacity: 3, split: true });
    expect(
      flows.filter(({ client }) => client === 1).map(({ site, share }) => [site, share]),
    ).toEqual([
      [0, 0.5],
      [1, 0.5],
    ]);
    expect(() => locate(pairs, { ...later, maxDistance: 1 })).toThrow(/client 1 cannot be served/);
    expect(() => locate(pairs, { ...later, demand: [0, 1, 0, 0, 0, 1] })).toThrow(
      /client 5 cannot be served/,
    );
  });
});

test('one site on one-way streets is the best, also where some cannot be reached', () => {
  const one = instances({
    form: fc.constant('network'),
    separate: fc.boolean(),
    k: fc.constant(1),
  });
  fc.assert(
    fc.property(one, (instance) => {
      const optimum = bruteForce(instance);
      if (optimum < Infinity)
        expectNear(locate(instance.clients, instance.options).cost, optimum, 1e-6);
    }),
    { numRuns: 150 },
  );
});

test('the methods of the thesis open on a network what they open on its distances', () => {
  const roads = network(Array.from({ length: 59 }, (_, node) => [node, node + 1, 1]));
  const points = Array.from({ length: 60 }, (_, node) => [node]);
  const options = { openingCost: 20, method: 'mettu-plaxton' };
  expect(locate(roads, options).open).toEqual(locate(points, options).open);
  expect(locate(roads, { ...options, method: 'three-round' }).open).toEqual(
    locate(points, { ...options, method: 'three-round' }).open,
  );
});

describe('snap', () => {
  // A ring of three across 180°, a one-way dead end, and an island.
  const positions = [
    [179.9, 0],
    [-179.9, 0],
    [180, 0.2],
    [180, 1],
    [170, 0],
  ];
  const edges = [
    [0, 1, 1],
    [1, 2, 1],
    [2, 0, 1],
    [2, 3, 1],
  ];
  const roads = network(edges, { directed: true, positions, metric: 'geo' });
  const points = [
    [-179.95, 0.01],
    [180, 0.9],
    [170, 0],
  ];

  test('takes the nearest node of the largest strongly connected part', () => {
    const { nodes, distances, leftOut } = roads.snap(points);
    expect([[...nodes], leftOut, [...roads.largestPart()]]).toEqual([[1, 2, 0], 2, [0, 1, 2]]);
    points.forEach((point, at) =>
      expectNear(distances[at], haversine(point, positions[nodes[at]])),
    );
  });

  test('takes any node if asked to', () => {
    expect([...roads.snap(points, { anywhere: true }).nodes]).toEqual([1, 3, 4]);
  });

  test('finds the largest part of any graph', () => {
    const arcs = fc.array(fc.tuple(fc.nat(11), fc.nat(11), fc.constant(1)), { maxLength: 25 });
    fc.assert(
      fc.property(arcs, (some) => {
        const paths = allPaths(12, some, true);
        const sizes = paths.map(
          (row, a) => row.filter((length, b) => length + paths[b][a] < Infinity).length,
        );
        const part = network([...some, [11, 11, 0]], { directed: true }).largestPart();
        expect([...part]).toEqual(
          [...sizes.keys()].filter((node) => sizes[node] === Math.max(...sizes)),
        );
      }),
    );
  });
});

test.each([
  [() => network([[0, 1]]), /each edge must be \[from, to, length\], got 2/],
  [
    () =>
      network([
        [0, 1, 1],
        [1, 2, -1],
      ]),
    /edges row 1 must have a length from 0/,
  ],
  [() => network([[0, 1, NaN]]), /edges row 0 must have a length/],
  [() => network([[0, 1.5, 1]]), /edges row 0 must have nodes that are numbered from 0/],
  [() => network([[0, 5123456789, 1]]), /numbered from 0 to 16777215, got 5123456789/],
  [
    () => network([[0, 2, 1]], { positions: [[0], [1]] }),
    /numbered from 0 to 1, like the positions/,
  ],
  [() => network([[0, 1, 1]], { directed: 'yes' }), /directed must be true or false/],
  [() => network([[0, 1, 1]]).snap([[0, 0]]), /snap needs the positions/],
  [() => network([[0, 1, 1]]).at([2]), /nodes\[0\] must be an index from 0 to 1/],
  [() => locate(network([]), { k: 1 }), /at least one row/],
  [
    () => locate(network([[0, 1, 1]]), { k: 1, metric: 'geo' }),
    /metric does not apply to a network/,
  ],
  [
    () =>
      locate(
        network([
          [0, 1, 1],
          [2, 3, 1],
        ]),
        { k: 1 },
      ),
    /there is no way to serve every client with k = 1/,
  ],
])('refuses %s', (call, message) => {
  expect(call).toThrow(message);
});

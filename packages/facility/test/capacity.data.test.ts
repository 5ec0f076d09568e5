import { expect, test } from 'vitest';
import { capacitatedInstances } from '../../../tools/bench/src/data/capacitated.js';
import { locate } from '../src/index.js';

const instances = capacitatedInstances();

// The family, every how many of its instances are run, and the mean and the worst excess allowed.
test.each([
  ['cflp', 1, 0.0001, 0.001],
  ['holmberg', 2, 0.002, 0.01],
  ['yang', 5, 0.002, 0.01],
  ['diaz', 6, 0.002, 0.01],
  ['pmedcap', 3, 0.002, 0.005],
  ['SJC', 1, 0.002, 0.005],
  ['p3038', 4, 0.01, 0.01],
])(
  '%s is solved to near its published costs',
  { timeout: 300_000 },
  (family, every, mean, worst) => {
    const own = instances
      .filter((instance) => instance.family === family)
      .filter((_, at) => at % every === 0);
    const excesses = own.map(({ name, load, known, precision }) => {
      const { clients, options } = load();
      const { cost, lowerBound, sites } = locate(clients, options);
      expect(lowerBound, name).toBeLessThanOrEqual(known + precision);
      if (family !== 'p3038')
        expect(cost, name).toBeGreaterThanOrEqual(known * (1 - 1e-6) - precision);
      for (const site of sites)
        expect(site.load, name).toBeLessThanOrEqual(options.capacity[site.index] * (1 + 1e-10));
      return cost / known - 1;
    });
    expect(Math.max(...excesses)).toBeLessThanOrEqual(worst);
    expect(excesses.reduce((a, b) => a + b) / excesses.length).toBeLessThanOrEqual(mean);
  },
);

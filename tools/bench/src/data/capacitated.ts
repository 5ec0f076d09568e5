// Published instances with capacities, and their optimal or best-known costs.
import { costMatrix } from '@facloc/facility';
import { published, records, words, type Instance } from './facility.js';

type Loaded = ReturnType<Instance['load']>;

function list(length: number, value: (at: number) => number): Float64Array {
  return new Float64Array(length).map((_, at) => value(at));
}

/** In all of these, a cost is that of a client's whole load. */
function fromCosts(
  clients: number,
  sites: number,
  cost: (client: number, site: number) => number,
  options: Loaded['options'],
): Loaded {
  const data = list(clients * sites, (at) => cost(Math.floor(at / sites), at % sites));
  return { clients: costMatrix({ data, dims: sites }), options };
}

const FORMATS: Record<string, (values: number[], parameters: string) => Loaded> = {
  cflp(values, parameters) {
    const [m, n] = values;
    const row = (j: number): number => 2 + 2 * m + j * (m + 1);
    return fromCosts(n, m, (j, i) => values[row(j) + 1 + i], {
      capacity: list(m, (i) => Number(parameters.split('=')[1] ?? values[2 + 2 * i])),
      openingCost: list(m, (i) => values[3 + 2 * i]),
      load: list(n, (j) => values[row(j)]),
      split: true,
    });
  },
  holmberg(values) {
    const [m, n] = values;
    return fromCosts(n, m, (j, i) => values[2 + 2 * m + n * (i + 1) + j], {
      capacity: list(m, (i) => values[2 + 2 * i]),
      openingCost: list(m, (i) => values[3 + 2 * i]),
      load: list(n, (j) => values[2 + 2 * m + j]),
    });
  },
  diaz(values) {
    const [n, m] = values;
    const after = 2 + n * m;
    return fromCosts(n, m, (j, i) => values[2 + j * m + i], {
      load: list(n, (j) => values[after + j]),
      openingCost: list(m, (i) => values[after + n + i]),
      capacity: list(m, (i) => values[after + n + m + i]),
    });
  },
  cpmp(values, parameters) {
    const [n, k] = values;
    const column = (at: number): Float64Array => list(n, (j) => values[2 + 4 * j + at]);
    const [x, y] = [column(0), column(1)];
    const options = { k, capacity: column(2), load: column(3) };
    if (!parameters.includes('floor'))
      return { clients: Array.from(x, (_, j) => [x[j], y[j]]), options };
    return fromCosts(
      n,
      n,
      (j, i) => Math.floor(Math.sqrt((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2)),
      options,
    );
  },
};

/** The families are cflp, with split demand; holmberg, yang and diaz; and the p-median sets pmedcap, SJC and p3038. */
export function capacitatedInstances(): Instance[] {
  return ['cflp', 'sscflp', 'cpmp'].flatMap((kind) =>
    records(`capacitated/${kind}/reference.csv`).map(([path, parameters, value]) => {
      const family = /holmberg|yang|diaz|pmedcap|SJC|p3038/.exec(path)?.[0] ?? kind;
      const file = /([^/.]+)[^/]*$/.exec(path)?.[1] ?? path;
      const read = FORMATS[kind === 'sscflp' ? parameters.split('=')[1] : kind];
      return {
        family,
        name:
          kind === 'sscflp'
            ? `${family} ${file}`
            : kind === 'cflp'
              ? `${file} ${parameters}`.trim()
              : file,
        ...published(value),
        load: () => read(words(path).map(parseFloat), parameters),
      };
    }),
  );
}

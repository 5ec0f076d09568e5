// Published facility location instances with their optimal or best-known costs.
import type { Float64Points } from '@facloc/core';
import { costMatrix, metricSpace, type Clients, type LocateOptions } from '@facloc/facility';
import { readData } from './location.js';

export interface Instance {
  family: string;
  name: string;
  /** The published cost. */
  known: number;
  /** Half a unit in the last digit that it was published with. */
  precision: number;
  load(): { clients: Clients; options: LocateOptions };
}

export function words(file: string): string[] {
  return readData(file).toString('latin1').trim().split(/\s+/);
}

export function records(file: string): string[][] {
  return readData(file)
    .toString()
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
}

export function published(value: string): Pick<Instance, 'known' | 'precision'> {
  return { known: Number(value), precision: 0.5 * 10 ** -(value.split('.')[1]?.length ?? 0) };
}

/** OR-Library's cap instances and UflLib's. */
export function uflInstances(): Instance[] {
  return records('facility/ufl-reference.csv').map(([path, format, , , value]) => ({
    family: path.split('/')[1],
    name: path.split('/')[2],
    ...published(value),
    load() {
      const simple = format === 'simple';
      const values = words(path)
        .slice(simple ? 2 : 0)
        .map(Number);
      const [m, n] = values;
      const opening = (i: number): number => (simple ? values[4 + i * (n + 2)] : values[3 + 2 * i]);
      const cost = (j: number, i: number): number =>
        simple ? values[5 + i * (n + 2) + j] : values[3 + 2 * m + j * (m + 1) + i];
      const data = new Float64Array(n * m).map((_, at) => cost(Math.floor(at / m), at % m));
      return {
        clients: costMatrix({ data, dims: m }),
        options: { openingCost: new Float64Array(m).map((_, i) => opening(i)) },
      };
    },
  }));
}

/** OR-Library's p-median graphs with odd numbers, under shortest paths. */
export function pmedInstances(): Instance[] {
  const optima = words('facility/orlib-pmed/pmedopt.txt');
  return Array.from({ length: 20 }, (_, at) => `pmed${2 * at + 1}`).map((name) => ({
    family: 'orlib-pmed',
    name,
    ...published(optima[optima.indexOf(name) + 1]),
    load() {
      const [n, , k, ...edges] = words(`facility/orlib-pmed/${name}.txt`).map(Number);
      const data = new Float64Array(n * n).fill(Infinity);
      for (let at = 0; at < edges.length; at += 3) {
        const [a, b] = [edges[at] - 1, edges[at + 1] - 1];
        data[a * n + b] = data[b * n + a] = edges[at + 2];
      }
      for (let via = 0; via < n; via++) {
        for (let a = 0; a < n; a++) {
          const there = data[a * n + via];
          for (let b = 0; b < n; b++)
            if (there + data[via * n + b] < data[a * n + b])
              data[a * n + b] = there + data[via * n + b];
        }
      }
      return { clients: metricSpace(n, (a, b) => data[a * n + b]), options: { k } };
    },
  }));
}

export function tsplib(name: string): Float64Points {
  const all = words(`tsplib/${name}`);
  const rows = all.slice(all.indexOf('NODE_COORD_SECTION') + 1).filter((word) => word !== 'EOF');
  return {
    data: Float64Array.from(
      rows.filter((_, at) => at % 3 > 0),
      Number,
    ),
    dims: 2,
  };
}

/** p-median on TSPLIB points. Some values were published for distances rounded down. */
export function tsplibInstances(): Instance[] {
  return records('tsplib/pmedian-reference.csv').map(([name, p, value, distance]) => ({
    family: `${name}${distance === 'euclidean' ? '' : ', rounded down'}`,
    name: `${name} k=${p}`,
    ...published(value),
    load() {
      const points = tsplib(`${name}.tsp`);
      const options = { k: Number(p) };
      return { clients: distance === 'euclidean' ? points : roundedDown(points), options };
    },
  }));
}

/** The p-median costs on fl1400 and pcb3038 of Duran-Mateluna, Ales and Elloumi (2023). */
export function provenInstances(): (Instance & { proofSeconds?: number })[] {
  return records('tsplib/pmedian-proven.csv').flatMap(([path, parameters, value, , , seconds]) => {
    const family = /fl1400|pcb3038/.exec(path)?.[0];
    if (!family) return [];
    const k = Number(/p=(\d+)/.exec(parameters)?.[1]);
    return {
      family,
      name: `${family} k=${k}`,
      ...published(value),
      proofSeconds: seconds ? Number(seconds) : undefined,
      load: () => ({ clients: roundedDown(tsplib(`${family}.tsp`)), options: { k } }),
    };
  });
}

function roundedDown({ data: xy }: Float64Points): Clients {
  const n = xy.length / 2;
  const data = new Float64Array(n * n);
  for (let a = 0; a < n; a++) {
    for (let b = 0; b < n; b++)
      data[a * n + b] = Math.floor(
        Math.sqrt((xy[2 * a] - xy[2 * b]) ** 2 + (xy[2 * a + 1] - xy[2 * b + 1]) ** 2),
      );
  }
  return costMatrix({ data, dims: n });
}

/** Every 45th city of usa13509. */
export function usaSample(): { points: Float64Points; openingCost: number } {
  const data = tsplib('usa13509.tsp').data.filter((_, at) => (at >> 1) % 45 === 0);
  return { points: { data, dims: 2 }, openingCost: 200_000 };
}

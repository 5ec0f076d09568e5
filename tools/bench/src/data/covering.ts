// Published instances of maximal covering and of k-center, with their optimal or best-known values.
import { network, type Clients } from '@facloc/facility';
import { published, records, tsplib, words } from './facility.js';
import { readData } from './location.js';

type Reference = ReturnType<typeof published> & { family: string; name: string; k: number };

/** The published radii are metres on a sphere of 6,378.1 km, and ours has the mean radius. */
const KM_PER_METRE = 6371.0088 / 6378.1 / 1000;

const parameter = (parameters: string, name: string): number =>
  Number(new RegExp(`\\b${name}=(\\d+)`).exec(parameters)?.[1]);

export interface CoveringInstance extends Reference {
  radius: number;
  load(): { points: number[][]; demand: number[] };
}

/** The cities of Máximo, Cordeau and Nascimento (2023). */
export function coveringInstances(): CoveringInstance[] {
  return records('covering/reference.csv').flatMap(([path, parameters, value]) => {
    const file = /us-cities\/(\w+)/.exec(path)?.[1];
    if (!file) return [];
    const family = file.replace('NewYork', 'Manhattan').replace('SanF', 'San F');
    const k = parameter(parameters, 'p');
    return {
      ...{ family, name: `${family} k=${k}`, k, ...published(value) },
      radius: parameter(parameters, 'radius') * KM_PER_METRE,
      load() {
        const [, places, demand] = readData(path)
          .toString()
          .split(/NODE_COORD_SECTION|DEMAND_SECTION|EOF/);
        return {
          points: numberRows(places).map((row) => row.reverse()),
          demand: numberRows(demand).flat(),
        };
      },
    };
  });
}

export function centerInstances(): (Reference & { load(): Clients })[] {
  return records('facility/pcenter-reference.csv').map(([path, parameters, value]) => {
    const file = /(\w+)\.\w+$/.exec(path)?.[1] ?? path;
    const k = parameter(parameters, 'p');
    const graph = file.startsWith('pmed');
    return {
      ...{ family: graph ? 'pmed' : file, name: `${file} k=${k}`, k },
      // The radii of points were published from rounded coordinates.
      ...{ known: Number(value), precision: graph ? 0 : 0.02 },
      load: () => (graph ? pmedNetwork(path) : tsplib(`${file}.tsp`)),
    };
  });
}

/** Where an edge is repeated, the last one counts. */
function pmedNetwork(path: string): Clients {
  const values = words(path).map(Number);
  const edges = new Map<string, number[]>();
  for (let at = 3; at < values.length; at += 3) {
    const [from, to, length] = values.slice(at, at + 3);
    edges.set([from, to].sort().join(), [from - 1, to - 1, length]);
  }
  return network([...edges.values()]);
}

export function numberRows(text: string): number[][] {
  return text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
}

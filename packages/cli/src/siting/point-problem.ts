// Clients as points, with the candidates among them or in a file of their own.
import { isRowId, positionColumns, type Table } from '@facloc/io';
import { UsageError } from '../failure.js';
import {
  chooseColumns,
  findExtras,
  matchColumn,
  type ColumnChoice,
  type Extra,
} from '../input/column-choice.js';
import { columnsNamed, hasHeader, listColumns } from '../input/column-names.js';
import { loadDataset, type Dataset } from '../input/dataset.js';
import type { Source } from '../input/source.js';
import { costUnit } from '../output/report.js';
import { note } from '../output/terminal.js';
import type { SitingFlags } from './flags.js';
import {
  candidateColumns,
  candidateReading,
  clientColumns,
  clientsOf,
  type Problem,
} from './problem.js';

export async function loadPointProblem(file: string, flags: SitingFlags): Promise<Problem> {
  const [clients, dataset] = await loadRows(file, flags, (table, extras, like) =>
    like ? chooseLike(like.source, table, flags) : chooseColumns(table, flags, extras),
  );
  const { metric } = clients;
  if (metric === 'geo' && (flags.unit ?? 'km') !== 'km') {
    throw new UsageError(
      `--unit is ${flags.unit}, but distances between latitudes and longitudes are in km`,
    );
  }
  const { size, points, texts } = dataset;
  const atClients = dataset === clients;
  return {
    input: clients,
    clients: clientsOf(clients),
    candidates: {
      size,
      points,
      dataset,
      atClients,
      names: texts.get('--name'),
      rowOf: (row) => row,
    },
    space: {
      clients: clients.points,
      metric: metric === 'cosine' ? undefined : metric,
      candidates: atClients ? undefined : points,
    },
    measure: {
      unit: metric === 'geo' ? 'km' : flags.unit,
      noun: costUnit(metric),
      advice:
        metric === 'cosine'
          ? 'for lengths; with --cosine, give 1 - cos as a bare number'
          : 'for latitude and longitude; give a bare number in the unit of the coordinates, ' +
            'or name a position with --lat and --lon, or their unit with --unit',
    },
  };
}

/** The rows of the clients and of the candidates, which may be the same. For a file of candidates, `choose` also gets the clients. */
export async function loadRows(
  file: string,
  flags: SitingFlags,
  choose: (table: Table, extras: Extra[], clients?: Dataset) => ColumnChoice,
): Promise<Dataset[]> {
  if (flags.candidates === undefined) {
    const extras = [...clientColumns(flags), ...candidateColumns(flags)];
    const reading = candidateReading(flags, (table) => apart(table, choose(table, extras)));
    const clients = await loadDataset([file], flags, reading);
    return [clients, clients];
  }
  const clients = await loadDataset([file], flags, {
    choose: (table) => apart(table, choose(table, clientColumns(flags))),
  });
  const candidates = await loadDataset(
    [flags.candidates],
    { ...flags, skipLines: undefined },
    candidateReading(flags, (table) =>
      apart(table, choose(table, candidateColumns(flags), clients)),
    ),
  );
  return [clients, candidates];
}

/** Refuses a load or a capacity that --columns, or a namesake among the clients, makes a coordinate. */
function apart(table: Table, choice: ColumnChoice): ColumnChoice {
  for (const flag of ['--load', '--capacity-column']) {
    const both = choice.coordinates.find(({ index }) => index === choice.numbers.get(flag)?.index);
    if (!both) continue;
    throw new UsageError(
      `${table.name}: column ${listColumns(table, [both.index])} cannot be both a coordinate and ` +
        `${flag}; list only the coordinates with --columns`,
    );
  }
  return choice;
}

/** The candidates' columns: the clients' coordinates, wherever this table keeps them. */
export function chooseLike(clients: Source, table: Table, flags: SitingFlags): ColumnChoice {
  const { taken, ...extras } = findExtras(table, candidateColumns(flags));
  const { first, choice, metric } = clients;
  const wanted = choice.coordinates.map(({ index }) => index);
  const free = [...table.columns.keys()].filter((index) => !taken.has(index));
  const named = wanted.filter((index) => {
    const { name } = first.columns[index];
    return name && columnsNamed(table, name).length > 0;
  });

  let indices: number[] | undefined;
  if (named.length === wanted.length) {
    indices = wanted.map((index) => matchColumn(first, table, index));
  } else {
    const [lats, lons] = positionColumns(table, free);
    const numbered = /^[\d\s,-]+$/.test(flags.columns ?? `${flags.lat},${flags.lon}`);
    if (metric === 'geo' && lats.length === 1 && lons.length === 1) indices = [lons[0], lats[0]];
    else if (named.length === 0 && (numbered || !hasHeader(first) || !hasHeader(table))) {
      indices = byPosition(table, free, wanted);
    }
    if (!indices) {
      throw new Error(
        `${table.name} needs the coordinates of ${first.name} (${listColumns(first, wanted)}), but ` +
          `its columns are ${listColumns(table, [...table.columns.keys()])}; ` +
          'give them the same names in both files',
      );
    }
    note(`${table.name}: using ${listColumns(table, indices)} for ${listColumns(first, wanted)}`);
  }
  const coordinates = indices.map((index, d) => ({ ...choice.coordinates[d], index }));
  return { metric, coordinates, ...extras };
}

/** The table's numeric columns in the clients' order if they are just enough, else the same places. */
function byPosition(table: Table, free: number[], wanted: number[]): number[] | undefined {
  const numeric = free.filter(
    (index) => table.columns[index].kind === 'number' && !isRowId(table, index),
  );
  if (numeric.length === wanted.length) {
    const inOrder = wanted.toSorted((a, b) => a - b);
    return wanted.map((index) => numeric[inOrder.indexOf(index)]);
  }
  return wanted.every((index) => numeric.includes(index)) ? wanted : undefined;
}

import { extname } from 'node:path';
import { UsageError } from '../failure.js';
import type { OutputFlags, SummaryFlags } from '../flags/shared.js';
import { identity } from '../input/files.js';
import { checkWritable } from './atomic-files.js';
import { placesGeoJson } from './json.js';
import { formatOf } from './out-format.js';
import type { Report } from './report.js';

/** Refuses outputs that cannot work, before any input is read. */
export function checkOutputs(flags: OutputFlags & SummaryFlags, inputs: readonly string[]): void {
  const { out, labels, plot, save, resume } = flags;
  if (out !== undefined) formatOf(out);
  if (plot !== undefined && extname(plot).toLowerCase() !== '.svg') {
    throw new UsageError(`--plot must end in .svg, got "${plot}"`);
  }
  for (const [flag, path] of Object.entries({ labels, save })) {
    if (path === '' || path === '-') throw new UsageError(`--${flag} needs the name of a file`);
  }
  const used = new Set(inputs.map(identity));
  // Only --save may replace the summary that is being resumed.
  if (resume !== undefined && (save === undefined || identity(save) !== identity(resume)))
    used.add(identity(resume));
  for (const path of [save, out, labels, plot]) {
    if (path === undefined) continue;
    if (used.has(identity(path))) {
      throw new UsageError(`${path} is already an input or an output; choose another name`);
    }
    used.add(identity(path));
    checkWritable(path);
  }
}

/** Refuses outputs that do not suit the input, before the computation. */
export function checkOutputsSuit(
  { out }: OutputFlags,
  { metric }: Pick<Report['input'], 'metric'>,
): void {
  if (out !== undefined && formatOf(out) === placesGeoJson && metric !== 'geo') {
    throw new UsageError(
      `GeoJSON holds latitudes and longitudes: ${metric === 'matrix' ? 'a cost matrix has none, so write .csv or .json' : 'name them with --lat and --lon'}`,
    );
  }
}

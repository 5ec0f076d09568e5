import { checkOutputs } from '../../output/checks.js';
import { deliver } from '../../output/deliver.js';
import { checkTrackFlags, type TrackFlags } from './flags.js';
import { clockFor, listChanges, plotHistory, reportHistory } from './report.js';
import { timesEvery, timesForPlot } from './sample-times.js';
import { simulate } from './simulate.js';
import { loadTracks, type Tracks } from './tracks.js';

export async function runTrack(file: string, flags: TrackFlags): Promise<void> {
  const { json, out, plot } = flags;
  checkTrackFlags(flags);
  checkOutputs(flags, [file]);
  const tracks = await loadTracks(file, flags);
  const history = simulate(tracks, sampleTimes(tracks, flags), flags);
  const clock = clockFor(tracks, flags);
  const report = reportHistory(tracks, history, clock, flags);
  await deliver({ json }, async (stage) => {
    if (out !== undefined) await stage(out, listChanges(history, clock, out));
    if (plot !== undefined) await stage(plot, plotHistory(tracks, history, report, flags));
    return report;
  });
}

function sampleTimes({ waypoints }: Tracks, { every, plot }: TrackFlags): Float64Array {
  const [first, last] = [waypoints[0].time, waypoints[waypoints.length - 1].time];
  if (every !== undefined) return timesEvery(every, first, last);
  return plot === undefined ? new Float64Array(0) : timesForPlot(first, last);
}

// A picture of any report whose points each belong to at most one of its places.
import type { Float64Points } from '@facloc/core';
import { NO_PLACE, type Report } from '../output/report.js';
import { count } from '../output/terminal.js';
import { drawFrame } from './axes.js';
import { colorPlaces } from './colors.js';
import { fitFrame, toPixels } from './frame.js';
import { page } from './page.js';
import { MAX_MARKERS, drawPlaces, drawUnused } from './place-layer.js';
import { drawPoints, drawSpokes, drawUnserved } from './point-layer.js';
import { project, type Flat } from './projection.js';
import { drawRoads } from './road-layer.js';

const UNSERVED_NOTE =
  'Squares are clients that are not served or, around a dot, served only in part.';

export interface Extras {
  /** Possible places. They may include the chosen ones. */
  unused?: Float64Points;
  /** The points to mark as not served, or not in full. */
  unserved?: readonly number[];
  /** What the legend says of those. */
  unservedNote?: string;
  pointsNoun?: string;
  /** Lines to draw underneath, each as x, y, x, y and so on. */
  roads?: readonly Float64Array[];
}

/** `labels` holds the label of each point's place, or `NO_PLACE`. */
export function plotSvg(
  report: Report,
  points: Float64Points,
  labels: Uint32Array,
  {
    unused,
    unserved = [],
    unservedNote = UNSERVED_NOTE,
    pointsNoun = 'Points',
    roads,
  }: Extras = {},
): string[] {
  const { places, summary, sizeProperty } = report;
  const { dims } = points;
  const indexOf = new Map(places.map(({ label }, index) => [label, index]));
  const indices = labels.map((label) => indexOf.get(label) ?? NO_PLACE);
  const showUnused = unused !== undefined && unused.data.length / dims <= MAX_MARKERS;
  const layers = {
    points,
    places: { data: Float64Array.from(places.flatMap((place) => place.coordinates)), dims },
    unused: showUnused ? unused : { data: new Float64Array(0), dims },
  };
  const projection = project(layers, indices, report);
  const frame = fitFrame(projection);
  const allAt = toPixels(frame, projection.points);
  const pointsAt = only(allAt, (i) => indices[i] !== NO_PLACE);
  const placeOf = indices.filter((index) => index !== NO_PLACE);
  const placesAt = toPixels(frame, projection.places);

  const sizes = places.map(({ properties }) => Number(properties[sizeProperty]));
  const order = [...places.keys()].sort((a, b) => sizes[b] - sizes[a]);
  const placeColors = colorPlaces(placesAt, order);
  const colors = new Uint8Array(placeOf.length).map((_, i) => placeColors[placeOf[i]]);
  // On a map, a line of more than half a turn would run the wrong way round the globe.
  const longestSpoke =
    projection.kind === 'map' ? (180 * frame.width) / (frame.x.to - frame.x.from) : Infinity;

  const notes = [legend(report, pointsNoun, showUnused)];
  if (places.some(({ properties }) => typeof properties.utilization === 'number'))
    notes.push('The dark part of a ring is how full the site is. A label gives load / capacity.');
  if (unserved.length > 0) notes.push(unservedNote);

  return page(summary, frame, notes, [
    drawFrame(frame, projection),
    // Straight lines would misstate the trips on roads.
    roads
      ? drawRoads(roads, frame, projection.kind === 'map')
      : drawSpokes(pointsAt, colors, placesAt, placeOf, longestSpoke),
    drawPoints(pointsAt, colors, frame),
    drawUnused(toPixels(frame, projection.unused)),
    drawPlaces(report, placesAt, order, placeColors, frame),
    drawUnserved({
      x: Float64Array.from(unserved, (i) => allAt.x[i]),
      y: Float64Array.from(unserved, (i) => allAt.y[i]),
    }),
  ]);
}

function only({ x, y }: Flat, keep: (index: number) => boolean): Flat {
  return { x: x.filter((_, i) => keep(i)), y: y.filter((_, i) => keep(i)) };
}

function legend(
  { places, noun, sizeProperty }: Report,
  points: string,
  showUnused: boolean,
): string {
  const which =
    places.length > MAX_MARKERS ? `the ${count(MAX_MARKERS, `largest ${noun}`)}` : `${noun}s`;
  return (
    `Circles are ${which}, sized by ${sizeProperty}. ${points} have the colour of their ${noun}.` +
    (showUnused ? ' Crosses are the other candidates.' : '')
  );
}

// What the two sketches of points share: a uniform sample under inserts and deletes, taken after a
// random projection where the points have too many coordinates.
import type { Metric, Points, PointsLike } from '@facloc/core';
import {
  MAX_MAGNITUDE,
  checkBatch,
  checkPoints,
  damaged,
  quietly,
  type Run,
  type SummaryKind,
} from '@facloc/core/internal';
import type { Ids } from '@facloc/stream';
import { PointSample, type Drawn } from '@facloc/stream/internal';
import { Projector } from './projector.js';
import { readMorePoints } from './space.js';

export interface SampleSettings {
  kind: SummaryKind;
  dims: number;
  metric: Metric;
  /** The coordinates that are kept, at most `dims`. */
  keptDims: number;
  size: number;
}

export class ProjectedSample {
  readonly sketch: PointSample;
  /** Always in float64, since a delete must cancel its insert whatever arrays the two came in. */
  private readonly projector: Projector | undefined;

  constructor(
    private readonly settings: SampleSettings,
    readonly run: Run,
  ) {
    const { kind, dims, metric, keptDims, size } = settings;
    this.sketch = new PointSample(kind, keptDims, metric, size, run);
    if (keptDims < dims) this.projector = new Projector(dims, keptDims, 'sparse', quietly(run));
  }

  /** Takes a whole batch, or throws and takes none of it. Returns it as it is kept. */
  record(input: PointsLike, ids: Ids | undefined, sign: 1 | -1): Points {
    const { dims, metric } = this.settings;
    const batch = { data: checkBatch(input, dims, metric).data, dims };
    const kept = this.projector?.project(batch) ?? batch;
    this.sketch.record(kept, ids, sign);
    return kept;
  }

  /** Validates points to ask about, and brings them to the working space of the sample. */
  readonly read = (input: PointsLike, name: string): Points => {
    const points = readMorePoints(input, name, this.settings.dims, this.settings.metric);
    return this.projector?.project(points) ?? points;
  };

  draw(): Drawn {
    const drawn = this.sketch.draw();
    try {
      checkPoints(drawn.points, 'points', this.settings.metric);
    } catch {
      throw damaged(`it holds a point off the globe or beyond ±${MAX_MAGNITUDE}`);
    }
    return drawn;
  }
}

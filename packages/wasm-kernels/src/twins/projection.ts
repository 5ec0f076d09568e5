import { PANEL, type ProjectionKernels } from '../kernels/projection.js';

type DenseArguments = Parameters<ProjectionKernels['projectDense32' | 'projectDense64']>[0];

function projectDense({ points, count, dims, matrix, targetDims, out }: DenseArguments): void {
  const single = points.BYTES_PER_ELEMENT === 4;
  for (let j = 0; j < targetDims; j++) {
    const first = (j - (j % PANEL)) * dims + (j % PANEL);
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let d = 0; d < dims; d++) {
        const term = points[i * dims + d] * matrix[first + d * PANEL];
        sum = single ? Math.fround(sum + Math.fround(term)) : sum + term;
      }
      out[i * targetDims + j] = sum;
    }
  }
}

export const projectionKernels: ProjectionKernels = {
  projectSparse32({ points, count, dims, starts, pairs, targetDims, scale, scratch, out }) {
    scratch[dims] = 0;
    for (let i = 0; i < count; i++) {
      scratch.set(points.subarray(i * dims, (i + 1) * dims));
      for (let j = 0, pair = 0; j < targetDims; j++) {
        let sum = 0;
        for (const end = 2 * starts[j + 1]; pair < end; pair += 2)
          sum = Math.fround(sum + Math.fround(scratch[pairs[pair]] - scratch[pairs[pair + 1]]));
        out[i * targetDims + j] = sum * scale;
      }
    }
  },

  projectDense32: projectDense,
  projectDense64: projectDense,

  findPeaks({ points, count, dims, peaks }) {
    for (let i = 0; i < count; i++) {
      let most = 0;
      for (let d = 0; d < dims; d++) most = Math.max(most, Math.abs(points[i * dims + d]));
      peaks[i] = most;
    }
  },
};

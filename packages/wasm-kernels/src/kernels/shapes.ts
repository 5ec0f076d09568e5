// Arguments that many kernels take together.

/** `count` rows of `dims` coordinates. */
export type Rows = { points: Float64Array; count: number; dims: number };

export type WeightedRows = Rows & { weights: Float64Array };

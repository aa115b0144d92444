/** Rows of the encoded columns with how often each was drawn. A row may be listed twice. */
export interface Sample {
  readonly rows: Uint32Array;
  /** Positive. They are whole numbers, unless there are survey weights. */
  readonly weights: Float64Array;
  /** How many entries of `rows` and `weights` are in use. */
  readonly length: number;
}

/** How a statistic turns rows into the vector that gets noise. */
export type Evaluator =
  /** The mean of one column. */
  | { readonly kind: 'column'; readonly values: Float64Array }
  /** A vector of means. `add` adds weight × contribution of each row of a short run to `sums`. */
  | { readonly kind: 'means'; add(sample: Sample, sums: Float64Array): void }
  /** Any function of the whole sample that ignores its order. `size` is the sum of the weights. */
  | { readonly kind: 'fit'; fit(sample: Sample, size: number, out: Float64Array): void }
  /** A function that may depend on order. It gets independent draws, one entry a person. */
  | { readonly kind: 'sequence'; apply(rows: Uint32Array, out: Float64Array): void };

/** Where a worker thread finds a kernel: an exported function, and its public settings. */
export interface KernelAddress {
  readonly module: string;
  readonly name: string;
  readonly settings: unknown;
  readonly dimension: number;
  /** The kernels that it is built from. */
  readonly parts: readonly KernelAddress[];
}

/** A vector-valued function of the rows. It must keep nothing from one sample for the next. */
export interface Kernel {
  readonly dimension: number;
  create(columns: readonly Float64Array[]): Evaluator;
  readonly address?: KernelAddress;
}

export type KernelFactory<Settings> = (
  columns: readonly Float64Array[],
  settings: Settings,
  parts: readonly Kernel[],
) => Evaluator;

/**
 * A kernel that worker threads can run. `module` is the `import.meta.url` of the module that
 * exports `factory` under its own name, and `settings` must survive a structured clone.
 */
export function portableKernel<Settings>(
  module: string,
  factory: KernelFactory<Settings>,
  dimension: number,
  settings: Settings,
  parts: readonly Kernel[] = [],
): Kernel {
  const addresses = parts.flatMap(({ address }) => address ?? []);
  return {
    dimension,
    create: (columns) => factory(columns, settings, parts),
    ...(addresses.length === parts.length && {
      address: { module, name: factory.name, settings, dimension, parts: addresses },
    }),
  };
}

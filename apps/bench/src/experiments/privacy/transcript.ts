// A release file keeps little of its pilots. The guarantee covers all that got noise, so the audit
// listens to the whole of it.
import type { NoiseStep, Release, Statistic } from 'dpboot';

type Steering = ReturnType<Statistic['method']['start']>;
type Procedure = Extract<ReturnType<Steering['next']>, { done: true }>['value'];
export type Kernel = Procedure['kernel'];
export type Columns = readonly Float64Array[];

/** One noisy vector of the whole data, and the function that it was meant to be. */
interface Stage {
  readonly step: NoiseStep;
  readonly kernel: Kernel;
  readonly values: Float64Array;
}

/** Every noisy value of one release. */
export interface Transcript {
  readonly release: Release;
  /** The pilots as they were asked for, and any separate centre. */
  readonly stages: readonly Stage[];
  /** The kernel of the replicates, and their values by coordinate. */
  readonly kernel: Kernel;
  readonly replicates: readonly (readonly number[])[];
  /** The data as the kernels saw it. An attacker knows it for both neighbours. */
  readonly columns: Columns;
}

/** A statistic that makes the same noisy values and reports each coordinate, for one release. */
export function tap(inner: Statistic): {
  statistic: Statistic;
  read(release: Release): Transcript;
} {
  const { method } = inner;
  const pilots: (Omit<Stage, 'step'> & { index: number })[] = [];
  let last: Pick<Stage, 'kernel' | 'values'>;
  let columns: Columns;

  function* start(size: Parameters<typeof method.start>[0]): Steering {
    const steering = method.start(size);
    let step = steering.next();
    while (!step.done) {
      const noisy = yield step.value;
      pilots.push({ ...step.value, values: noisy.values.slice() });
      step = steering.next(noisy);
    }
    const { kernel } = step.value;
    return {
      kernel: { dimension: kernel.dimension, create: (seen) => kernel.create((columns = seen)) },
      linearise({ values }) {
        last = { kernel, values };
        return Array.from(values, (value, j) => ({
          value,
          gradient: values.map((_, i) => +(i === j)),
        }));
      },
    };
  }
  const parameters = Array.from({ length: method.dimension }, (_, j) => ({
    name: `${j}`,
    range: [null, null] as const,
  }));
  return {
    statistic: { ...inner, parameters, method: { ...method, start, ranges: undefined } },
    read(release) {
      const centre = release.noise.find(({ purpose }) => purpose === 'centre');
      const stages = [
        ...pilots.map((pilot) => ({ ...pilot, step: release.noise[pilot.index] })),
        ...(centre ? [{ ...last, step: centre }] : []),
      ];
      const replicates = release.parameters.map(({ values }) => values?.replicates ?? []);
      return { release, stages, kernel: last.kernel, replicates, columns };
    },
  };
}

import { showValue } from '@dpboot/numeric';
import type { ColumnSpec } from '../definitions/columns.js';
import { largestRounding } from '../definitions/linearising.js';
import type { Centre, Procedure, Reading, Steering } from '../definitions/procedure.js';
import { meanSensitivity, type Shape } from '../definitions/shape.js';
import {
  meanPilot,
  type Method,
  type ParameterSpec,
  type Pilot,
  type Statistic,
} from '../definitions/statistic.js';
import { meansOf, readMeans, readSums } from './blocks.js';
import { comparedRange, comparedSpec, nameWithin, readComparison } from './comparisons.js';
import { groupedOutlook } from './grouped-outlook.js';
import { type Grouping, reported } from './grouping.js';
import { encodedWeights, type Layout, weigh, weighedKernel, type Weighing } from './weighing.js';

/** Sorting a drawn row into its group, in draws of a plain mean. */
const SORTING_COST = 3;

/**
 * The one mechanism behind filters, excluded people, weights, groups and comparisons. It takes any
 * statistic whose stages are means over people, and runs it for all groups in one vector a stage.
 */
export function grouped(inner: Statistic, grouping: Grouping): Statistic {
  const { by, weight, comparisons, isSum } = grouping;
  const { method: own } = inner;
  const layout: Layout = {
    own: inner.columns.length,
    groups: by?.levels.length,
    weight: weight && encodedWeights(weight.bounds[1], own.units),
    isFiltered: grouping.isFiltered,
  };
  const weighing = weigh(own.shape as Shape, layout);
  const weighPilot = ({ shape, squared }: Pilot): Weighing => {
    if (!shape) throw new Error('a pilot states no shape, so it cannot be weighed');
    return weigh(shape, layout, squared);
  };

  const isOnlyTerm = inner.parameters.length === 1;
  const specs: readonly ParameterSpec[] =
    by?.levels.flatMap((group) =>
      inner.parameters.map((spec) => ({
        ...spec,
        name: nameWithin(group, spec.name, isOnlyTerm),
        group,
        term: spec.name,
      })),
    ) ?? inner.parameters;
  const compared = comparisons.map((comparison) => comparedSpec(specs, comparison, isOnlyTerm));
  const sumRanges = (n: number): ParameterSpec['range'][] => {
    const scale = n * (weight?.bounds[1] ?? 1);
    const ranges = specs.map(({ range }) => sumRange(range, scale));
    return [...ranges, ...comparisons.map(({ kind, of }) => comparedRange(ranges[of[1]], kind))];
  };

  const method: Method = {
    units: own.units,
    dimension: weighing.shape.dimension,
    isLinear: true,
    shape: weighing.shape,
    isDirect: own.isDirect,
    rowCost: own.rowCost + SORTING_COST,
    sensitivity: (rows) => meanSensitivity(weighing.shape, rows),
    pilots: (n, mu) =>
      (own.pilots?.(n, mu) ?? []).map((pilot) =>
        meanPilot(weighPilot(pilot).shape, n, { times: pilot.times, share: pilot.share }),
      ),
    outlook: (guesses) => groupedOutlook(inner, grouping, weighing, guesses),
    *start(size) {
      const pilots = (own.pilots?.(size.n, size.mu) ?? []).map(weighPilot);
      const steerings = Array.from({ length: layout.groups ?? 1 }, () => own.start(size));
      return joined(inner, grouping, weighing, yield* inStep(steerings, pilots));
    },
    ...(isSum && { ranges: sumRanges }),
  };
  const parameters = reported(grouping, specs, compared);
  const open = isSum ? sumRanges(Infinity) : undefined;
  return {
    ...inner,
    columns: [...inner.columns, ...([by, weight].filter(Boolean) as ColumnSpec[])],
    parameters: parameters.map((spec, index) => (open ? { ...spec, range: open[index] } : spec)),
    method,
  };
}

/** A sum is over some of the people, so it can always be 0. */
function sumRange([low, high]: ParameterSpec['range'], scale: number): ParameterSpec['range'] {
  const end = (value: number | null, sign: number): number | null => {
    if (value !== null && value * sign <= 0) return 0;
    return value !== null && Number.isFinite(2 * value * scale) ? value * scale : null;
  };
  return [end(low, -1), end(high, 1)];
}

/**
 * Runs every group's pilots together. Each round serves the groups that wait at the lowest index,
 * so a pilot is released no more often than the one group that asks for it most.
 */
function* inStep(steerings: Steering[], pilots: readonly Weighing[]): Steering<Procedure[]> {
  const steps = steerings.map((steering) => steering.next());
  for (;;) {
    const index = Math.min(...steps.map((step) => (step.done ? Infinity : step.value.index)));
    if (index === Infinity) return steps.map((step) => step.value as Procedure);
    const kernels = steps.map((step) =>
      !step.done && step.value.index === index ? step.value.kernel : undefined,
    );
    const noisy = yield { index, kernel: weighedKernel(pilots[index], kernels) };
    kernels.forEach((kernel, group) => {
      if (kernel) steps[group] = steerings[group].next(meansOf(pilots[index], noisy, group));
    });
  }
}

function joined(
  inner: Statistic,
  grouping: Grouping,
  weighing: Weighing,
  procedures: readonly Procedure[],
): Procedure {
  const { by, weight, comparisons, isSum } = grouping;
  const linearise = (centre: Centre): Reading[] => {
    const weightGrid = centre.grids?.slice(inner.columns.length + (by ? 1 : 0));
    const roundings = {
      own: largestRounding(inner.columns, centre.grids),
      weight: largestRounding(weight ? [weight] : [], weightGrid) / 2,
    };
    const readings = procedures.flatMap((procedure, index): readonly Reading[] => {
      const scale = centre.n * (weight?.bounds[1] ?? 1);
      const group = { index, name: by?.levels[index], parameters: inner.parameters.length, scale };
      return (isSum ? readSums : readMeans)(weighing, procedure, centre, roundings, group);
    });
    const compared = comparisons.map((comparison) => readComparison(readings, comparison, centre));
    return reported(grouping, readings, compared);
  };
  return {
    kernel: weighedKernel(
      weighing,
      procedures.map(({ kernel }) => kernel),
    ),
    linearise,
    notes: procedures.flatMap(({ notes = [] }, index) =>
      notes.map((note) => (by ? `Group ${showValue(by.levels[index])}: ${note}` : note)),
    ),
  };
}

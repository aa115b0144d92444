import type { AutoBounds, Bounds, ColumnSpec, Json, Category } from '@dpboot/mechanisms';
import { checkBounds, checkDistinct, checkLevels, checkName } from '@dpboot/mechanisms/internal';
import { checkObject, DpbootError, invalidArgument, showValue } from '@dpboot/numeric';

/** A feature whose values come from a public list. */
export interface CategoricalFeature {
  /** At least two. The first is the baseline, and a value off the list counts as missing. */
  readonly levels: readonly Category[];
}

/** From 0 to 20 columns by name, each with its public bounds or its public list of levels. */
export type Features<Limits extends AutoBounds = Bounds> = Readonly<
  Record<string, Limits | CategoricalFeature>
>;

export type FeatureSpec = Exclude<ColumnSpec, { type: 'binary' }>;

/** The checked outcome and features of any regression. */
export interface Model {
  readonly features: readonly FeatureSpec[];
  /** For a numeric outcome. */
  readonly bounds: Bounds | undefined;
  /** The outcome, then the features. */
  readonly columns: readonly ColumnSpec[];
  /** Of the coefficients. */
  readonly names: readonly string[];
  readonly settings: Readonly<Record<string, Json>>;
}

const MAX_FEATURES = 20;
/** The matrix of second moments then has about 2,000 entries, and each needs noise B times. */
const MAX_COEFFICIENTS = 64;

export function checkModel(options: Record<string, unknown>, type: 'number' | 'binary'): Model {
  const name = checkName('outcome', options.outcome);
  const bounds = type === 'number' ? checkBounds('bounds', options.bounds) : undefined;
  const outcome: ColumnSpec = bounds ? { type: 'number', name, bounds } : { type: 'binary', name };
  const features = checkFeatures(options.features);
  const columns = [outcome, ...features];
  checkDistinct(
    'outcome and features',
    columns.map((column) => column.name),
  );

  const names = checkDistinct('names of coefficients', ['intercept', ...features.flatMap(namesOf)]);
  if (names.length > MAX_COEFFICIENTS) {
    const message = `features must give at most ${MAX_COEFFICIENTS} coefficients, got ${names.length}. Merge some levels`;
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'features' });
  }
  const entries = features.map((feature): [string, Json] => [
    feature.name,
    feature.type === 'number' ? feature.bounds : { levels: feature.levels },
  ]);
  const settings = {
    outcome: name,
    ...(bounds && { bounds }),
    features: Object.fromEntries(entries),
  };
  return { features, bounds, columns, names, settings };
}

function checkFeatures(features: unknown): FeatureSpec[] {
  if (Object.prototype.toString.call(features) !== '[object Object]') {
    const rule = 'an object such as { age: [18, 70], region: { levels: ["north", "south"] } }';
    throw invalidArgument('features', rule, features, 'For an intercept alone, give {}');
  }
  const entries = Object.entries(features as object);
  if (entries.length > MAX_FEATURES) {
    throw invalidArgument('features', `at most ${MAX_FEATURES} columns`, entries.length);
  }
  return entries.map(([name, feature]: [string, unknown]): FeatureSpec => {
    const shown = showValue(checkName('features', name));
    if (typeof feature !== 'object' || feature === null || Array.isArray(feature)) {
      if (Array.isArray(feature) && !feature.some((end) => typeof end === 'string')) {
        return { type: 'number', name, bounds: checkBounds(`bounds of ${shown}`, feature) };
      }
      throw invalidArgument(`feature ${shown}`, '[low, high] or { levels: [...] }', feature);
    }
    const given = checkObject(`feature ${shown}`, feature, ['levels']);
    const levels = checkLevels(`levels of ${shown}`, given.levels, 2);
    return { type: 'category', name, levels, unlisted: 'missing' };
  });
}

function namesOf(feature: FeatureSpec): string[] {
  if (feature.type === 'number') return [feature.name];
  return feature.levels.slice(1).map((level) => `${feature.name}=${level}`);
}

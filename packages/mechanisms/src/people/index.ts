export type { Aggregate, Expression, Input, Operator } from '../expressions/expression.js';
export { LARGEST, SMALLEST } from '../expressions/limits.js';
export { Gathering } from './gathering.js';
export { checkPreparation } from './preparation.js';
export { prepareTable } from './prepare-table.js';
export { partsOf, preparedColumns, type Recipe, recipeOf, sourceColumns } from './recipe.js';

import { type CatalogueEntry, catalogueOf } from './definitions/catalogue.js';
import * as list from './statistics/list.js';

/** This package's built-in statistics, as data. */
export function basicStatistics(): CatalogueEntry[] {
  return catalogueOf(list);
}

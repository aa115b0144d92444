/** What a statistic that has no pilots releases, and how it reads that. */
export function procedureOf({ method }, n = 100) {
  return method.start({ n, mu: 1 }).next().value;
}

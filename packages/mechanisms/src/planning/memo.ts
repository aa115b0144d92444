/** Enough for a sweep over settings, and a few hundred kilobytes at most. */
const CAPACITY = 512;

/** Caches a pure function of JSON data. The least recently used result goes first. */
export function memoize<Input, Output>(
  compute: (input: Input) => Output,
): (input: Input) => Output {
  const results = new Map<string, Output>();
  return (input) => {
    const key = JSON.stringify(input);
    const result = results.get(key) ?? compute(input);
    results.delete(key);
    results.set(key, result);
    if (results.size > CAPACITY) results.delete(results.keys().next().value as string);
    return result;
  };
}

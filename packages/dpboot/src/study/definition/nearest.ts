/** Longer text is no slip of a key, and the distance takes quadratic time. */
const LONGEST = 60;

const plain = (word: string): string =>
  word
    .slice(0, LONGEST)
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** The edits from one word to another, with a swap of neighbours as one (Damerau 1964). */
function distance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) =>
    Array.from({ length: b.length + 1 }, (_, j) => i + j),
  );
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      d[i][j] = Math.min(
        d[i - 1][j] + 1,
        d[i][j - 1] + 1,
        d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        isSwap ? d[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return d[a.length][b.length];
}

/** The choice that a word is most like, and whether it is near enough to be what was meant. */
export function nearest(
  word: string,
  choices: readonly string[],
): { choice: string; isClose: boolean } | undefined {
  const typed = plain(word);
  const ranked = choices.map((choice) => {
    const other = plain(choice);
    const isStart =
      Math.min(typed.length, other.length) >= 3 &&
      (other.startsWith(typed) || typed.startsWith(other));
    const edits = distance(typed, other) / Math.max(typed.length, other.length, 1);
    return { choice, gap: isStart ? Math.min(edits, 0.35) : edits };
  });
  const [best] = ranked.sort((a, b) => a.gap - b.gap);
  return best && { choice: best.choice, isClose: best.gap <= 0.4 };
}

/** Off a terminal, progress is a line this often. */
const LOG_INTERVAL_MS = 30_000;

/** Returns a function that shows on stderr how much of a task is done, from 0 to 1. */
export function progressMeter(label: string): (share: number) => void {
  const started = performance.now();
  let logged = started;
  return (share) => {
    const now = performance.now();
    const text = `${label}: ${Math.floor(100 * share)}% in ${Math.round((now - started) / 1000)} s`;
    if (process.stderr.isTTY) {
      process.stderr.write(`\r\x1b[K${text}${share === 1 ? '\n' : ''}`);
    } else if (share === 1 || now - logged > LOG_INTERVAL_MS) {
      logged = now;
      console.error(text);
    }
  };
}

// Runs the compiled examples that it is given, one after another, and writes to `outcomes.json` what
// each printed or threw. One process loads the packages once, and plans once for like budgets.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const outcomes = {};
for (const name of process.argv.slice(2)) {
  const outcome = (outcomes[name] = { printed: '', error: null });
  process.stdout.write = (text) => Boolean((outcome.printed += text));
  try {
    await import(pathToFileURL(`${name}.mjs`).href);
  } catch (error) {
    outcome.error = error?.stack ?? String(error);
  }
}
writeFileSync('outcomes.json', JSON.stringify(outcomes));

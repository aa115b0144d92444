// The gate. Every step runs even if another fails, but for those that need the build.
// Usage: pnpm run check [STEP...]
import { binOf, passes, sideBySide } from './tools.mjs';

/** In each round the longest come first, so that the cores finish together. */
const ROUNDS = [
  {
    build: [binOf('turbo'), 'run', 'build'],
    prettier: [binOf('prettier'), '--check', '.'],
    layers: ['scripts/check-layers.mjs'],
  },
  {
    eslint: [binOf('eslint'), '.'],
    packages: ['scripts/check-packages.mjs'],
    // The build has checked the types.
    typedoc: [binOf('typedoc'), '--emit', 'none', '--skipErrorChecking'],
    knip: [binOf('knip')],
    tests: [binOf('vitest'), 'run'],
  },
];

const steps = ROUNDS.flatMap(Object.keys);
const asked = process.argv.length > 2 ? process.argv.slice(2) : steps;
const unknown = asked.find((name) => !steps.includes(name));
if (unknown) {
  console.error(`there is no step "${unknown}". The steps are ${steps.join(', ')}`);
  process.exit(2);
}

const failed = [];
for (const round of ROUNDS) {
  const tasks = Object.entries(round)
    .filter(([name]) => asked.includes(name))
    .map(([name, args]) => async () => {
      const start = performance.now();
      const hasPassed = await passes(args, { isLive: name === 'tests' });
      const seconds = Math.round((performance.now() - start) / 1000);
      console.log(`${name}: ${hasPassed ? 'passed' : 'FAILED'} in ${seconds} s`);
      if (!hasPassed) failed.push(name);
    });
  await sideBySide(tasks);
  if (failed.includes('build')) break;
}
if (failed.length > 0) {
  console.error(`Failed: ${failed.join(', ')}`);
  process.exitCode = 1;
}

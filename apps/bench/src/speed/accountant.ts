// The accountant at n = 10,000 and B = 2,000, against the transform that it is built on.
import { account, bootstrapEvent, calibrate, gaussianEvent, repeatEvent } from 'dpboot';
import FFT from 'fft.js';

const SIZE = 2 ** 16;
const WARM_UP_RUNS = 10;
const TIMED_RUNS = 21;

/** Warm median times of an fft.js round trip of size 2^16, an upper ε and a calibration. */
export function measureAccountant(): {
  roundTripMs: number;
  epsilonMs: number;
  calibrateMs: number;
} {
  // A real transform into typed arrays is the quickest round trip, so the strictest yardstick.
  const fft = new FFT(SIZE);
  const signal = Float64Array.from({ length: SIZE }, (_, j) => Math.cos(j));
  const [spectrum, restored] = [new Float64Array(2 * SIZE), new Float64Array(2 * SIZE)];
  const roundTrip = (): void => {
    fft.realTransform(spectrum, signal);
    fft.completeSpectrum(spectrum);
    fft.inverseTransform(restored, spectrum);
  };
  const build = (mu: number) => repeatEvent(bootstrapEvent(gaussianEvent(mu), { n: 10_000 }), 2000);
  // The accountant remembers its last event, so each run gets one of its own.
  const nudge = (run: number): number => 1 + run * 1e-6;
  return {
    roundTripMs: warmMedian(roundTrip),
    epsilonMs: warmMedian((run) => account(build(0.02 * nudge(run))).epsilon(1e-6).upper),
    calibrateMs: warmMedian((run) => calibrate(build, { epsilon: nudge(run), delta: 1e-6 })),
  };
}

function warmMedian(work: (run: number) => unknown): number {
  const times = Array.from({ length: WARM_UP_RUNS + TIMED_RUNS }, (_, run) => {
    const start = performance.now();
    work(run);
    return performance.now() - start;
  });
  return times.slice(WARM_UP_RUNS).sort((a, b) => a - b)[(TIMED_RUNS - 1) / 2];
}

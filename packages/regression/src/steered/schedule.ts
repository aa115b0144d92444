import {
  meanPilot,
  type NoisyVector,
  type Pilot,
  plentyOf,
  shareFactor,
  TAIL_SHAPE,
  WHITEN_AND_CAP,
} from '@dpboot/mechanisms/internal';
import { clamp } from '@dpboot/numeric';
import type { OrdinaryFit } from '../model/ordinary-fit.js';
import { scoreShape } from './capped-score.js';

/** A regression that pilots steer to its solution. Its basis has the constant 1. */
export type SteeredFit = OrdinaryFit &
  (
    | { readonly kind: 'squares' | 'logistic'; readonly isCapped: true }
    | { readonly kind: 'check'; readonly tau: number; readonly isCapped: boolean }
  );

/** The pilots of a steered fit, and where each kind is among them. Whitening is at 0. */
export interface Schedule {
  readonly pilots: readonly Pilot[];
  /** The indices of the Newton steps' pilots, the coarse one first. */
  readonly newton: readonly number[];
  /** The index of the histogram, if there is a cap. */
  readonly tail: number;
}

/** Where Newton's steps follow. These were the narrowest that still covered on wages and insurance. */
const WITH_STEPS = { rounds: 4, whitening: 0.05, tail: 0.05 };
const COARSE = { times: 3, share: 0.06 };
const FINE = { times: 2, share: 0.16 };
/** A bandwidth shrinks, and a rare outcome is neared, by a bounded factor in each step. */
const MOST_EXTRA_STEPS = 6;

/** It depends on public values alone, so the event does not depend on the data. */
export function scheduleOf({ kind, basis, isCapped }: SteeredFit, n: number, mu: number): Schedule {
  const plenty = plentyOf(n, mu, basis.size);
  const extra = clamp(Math.round(Math.log(plenty)), 0, MOST_EXTRA_STEPS);
  const { rounds, whitening, tail } = kind === 'squares' ? WHITEN_AND_CAP : WITH_STEPS;
  const newton = kind === 'squares' ? [] : [{ ...COARSE, times: COARSE.times + extra }, FINE];
  const pilots = [
    { times: rounds, share: whitening, shape: scoreShape(basis.size, true) },
    ...newton.map((use) => ({ ...use, shape: scoreShape(basis.size) })),
    ...(isCapped ? [{ times: 1, share: tail, shape: TAIL_SHAPE }] : []),
  ].map(({ shape, times, share }) =>
    meanPilot(shape, n, { times, share: share * shareFactor(plenty) }),
  );
  return { pilots, newton: newton.map((_, j) => j + 1), tail: newton.length + 1 };
}

/** The budget as the people who count feel it, which under a filter only the noise shows. */
export interface Budget {
  readonly n: number;
  readonly mu: number;
  /** The noise on a stage's vector at one release of each pilot. */
  readonly pilotSds: readonly number[];
  /** About that on the centre. */
  readonly centreSd: number;
}

/** About the centre's part of what the pilots leave. */
const CENTRE_SHARE = 0.75;

/** From the first release of the first pilot. */
export function budgetOf({ pilots }: Schedule, first: Pick<NoisyVector, 'n' | 'noiseSd'>): Budget {
  const shares = pilots.map(({ share, times }) => share / times);
  const left = pilots.reduce((rest, { share }) => rest - share, 1);
  const sdAt = (share: number): number => first.noiseSd * Math.sqrt(shares[0] / share);
  const n = Math.max(first.n, 1);
  return {
    n,
    mu: 2 / (n * sdAt(1)),
    pilotSds: shares.map(sdAt),
    centreSd: sdAt(CENTRE_SHARE * left),
  };
}

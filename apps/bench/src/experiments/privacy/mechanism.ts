import {
  type BootstrapOptions,
  createTable,
  type Data,
  type PrivacyEvent,
  privateBootstrap,
  privateStudy,
  type Release,
  type Statistic,
  type Study,
  type TuningOptions,
} from 'dpboot';
import { type Evidence, weighEvidence } from './likelihood-ratio.js';
import { tap } from './transcript.js';

export type Row = Readonly<Record<string, number | string>>;

/** Something that releases, and two sources for it that differ in one person. */
export interface Mechanism {
  readonly statistics: readonly Statistic[];
  /** Releases these in place of its own statistics, which they wrap. */
  release(
    data: Data,
    statistics: readonly Statistic[],
    options: Pick<BootstrapOptions, 'privacy' | 'random'>,
  ): { event: PrivacyEvent; releases: readonly Release[] };
  readonly others: readonly Row[];
  /** The person's rows in each of the two sources. */
  readonly person: readonly [readonly Row[], readonly Row[]];
  /** Set when its guarantee is false on purpose. */
  readonly isControl?: true;
  /** Set when a run takes so long that it gets fewer. */
  readonly isCostly?: true;
}

/** The ε of μ = 1. An attack then has an advantage that a few thousand runs can measure. */
export const PRIVACY = { epsilon: 4.8866, delta: 1e-6 };
/** Few replicates make a run quick, and leave each with more of the budget to get wrong. */
export const REPLICATES = 50;

/** One statistic, through `privateBootstrap`. */
export function alone(
  own: Statistic,
  tuning: TuningOptions = {},
): Pick<Mechanism, 'statistics' | 'release'> {
  const replicates = own.method.isDirect ? {} : { replicates: REPLICATES };
  return {
    statistics: [own],
    release(data, [statistic], options) {
      const release = privateBootstrap(data, statistic, { ...options, ...replicates, ...tuning });
      return { event: release.privacy.event, releases: [release] };
    },
  };
}

/** A study's questions, through `privateStudy`. */
export function together(study: Study): Pick<Mechanism, 'statistics' | 'release' | 'isCostly'> {
  return {
    statistics: study.questions.map(({ statistic }) => statistic),
    release(data, statistics, options) {
      const questions = study.questions.map((own, i) => ({ ...own, statistic: statistics[i] }));
      const whole = privateStudy(data, { ...study, questions }, options);
      return {
        event: whole.privacy.event,
        releases: whole.questions.map(({ release }) => release),
      };
    },
    isCostly: true,
  };
}

/** The statistic with sensitivities that are too small by these factors, so too little noise. */
export function understated(statistic: Statistic, { main = 1, pilots = 1 }): Statistic {
  const { method } = statistic;
  return {
    ...statistic,
    method: {
      ...method,
      sensitivity: (rows) => method.sensitivity(rows) / main,
      pilots: (n, mu) =>
        (method.pilots?.(n, mu) ?? []).map((pilot) => ({
          ...pilot,
          sensitivity: pilot.sensitivity / pilots,
        })),
    },
  };
}

/** Its certified event, and a function that releases one of the sources and attacks the result. */
export function prepareAttack(mechanism: Mechanism, random?: BootstrapOptions['random']) {
  const sources = mechanism.person.map((own) => tableOf([...mechanism.others, ...own]));
  const listen = (source: Data) => {
    const taps = mechanism.statistics.map(tap);
    const tapped = taps.map(({ statistic }) => statistic);
    const { event, releases } = mechanism.release(source, tapped, { privacy: PRIVACY, random });
    return { event, transcripts: releases.map((release, i) => taps[i].read(release)) };
  };
  const [first, second] = sources.map(listen);
  const attack = (side: number): Evidence[] =>
    listen(sources[side]).transcripts.map((transcript, i) =>
      weighEvidence(transcript, [first.transcripts[i].columns, second.transcripts[i].columns]),
    );
  return { event: first.event, attack };
}

/** The columns that every row has. */
function tableOf(rows: readonly Row[]): Data {
  const names = Object.keys(rows[0]).filter((name) => rows.every((row) => name in row));
  return createTable(Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])])));
}

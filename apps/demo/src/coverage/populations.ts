import type { SeededRandom } from 'dpboot';

/** A law on [0, 1] whose mean is known exactly. */
export interface Population {
  readonly label: string;
  readonly description: string;
  readonly mean: number;
  draw(random: SeededRandom): number;
}

const RARE = 0.05;

export const POPULATIONS = {
  normal: {
    label: 'Clamped normal',
    description: 'N(0.5, 1) clamped to [0, 1], as in the paper. Its mean is 0.5.',
    mean: 0.5,
    draw: (random) => Math.min(1, Math.max(0, 0.5 + random.normal())),
  },
  skewed: {
    label: 'Skewed, like incomes',
    description: 'Beta(1, 4): mostly small values, and a long tail. Its mean is 0.2.',
    mean: 0.2,
    draw: (random) => 1 - random.uniform() ** (1 / 4),
  },
  rare: {
    label: 'A rare event',
    description: `Each value is 1 with chance ${RARE}, and otherwise 0.`,
    mean: RARE,
    draw: (random) => Number(random.uniform() < RARE),
  },
} satisfies Record<string, Population>;

export type PopulationName = keyof typeof POPULATIONS;

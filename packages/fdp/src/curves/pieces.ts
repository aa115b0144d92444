import type { Atoms } from './atoms.js';

/** A straight piece of a whole curve: its loss, its width under P and its drop under Q. */
export interface Piece {
  readonly loss: number;
  readonly p: number;
  readonly q: number;
}

/** The pieces of the curve with these halves, from α = 0 to α = 1. */
export function piecesOf(steep: Atoms, shallow: Atoms): Piece[] {
  const side = ({ finite, infinite }: Atoms): Piece[] => [
    ...finite.map(({ loss, mass }) => ({ loss, p: mass * Math.exp(-loss), q: mass })),
    { loss: Infinity, p: 0, q: infinite },
  ];
  const first = side(steep).reverse();
  const last = side(shallow).map(({ loss, p, q }) => ({ loss: -loss, p: q, q: p }));
  const rest = [...first, ...last].reduce((left, { q }) => left - q, 1);
  return [...first, { loss: 0, p: rest, q: rest }, ...last].filter(({ p, q }) => p > 0 || q > 0);
}

import { checkInteger } from '@dpboot/numeric';
import { type Atom, atomicProfile, type Atoms } from '../curves/atoms.js';
import { atomsOf } from '../curves/knots.js';
import { type Piece, piecesOf } from '../curves/pieces.js';
import { shiftedGroup } from '../curves/shift-families.js';
import { checkTradeoff, fromHalves, type Tradeoff } from '../curves/tradeoff.js';

/** The pieces that one curve may keep. With this many, a smooth curve comes within about 10⁻⁶. */
const MAX_PIECES = 40_000;
/** The pieces that all the group sizes of one mechanism may keep together. */
const TOTAL_PIECES = 200_000;
/** The relative gap in δ that thinning a curve may leave, where the pieces permit. */
const TOLERANCE = 1e-6;
/** A piece with less than this share of its neighbour's mass is round-off. */
const SLIVER = 1e-13;

type Halves = readonly [steep: Atoms, shallow: Atoms];

/**
 * The guarantee of an f-DP mechanism for groups of `size` people: 1 − (1 − f)^∘size, where the
 * power is repeated application (Dong, Roth and Su 2022). It is exact for Gaussian and Laplace
 * curves, and for piecewise linear ones while the result has no more than a few thousand pieces.
 * Otherwise it is a close piecewise linear curve from below.
 *
 * @example
 * ```ts
 * import { approximateTradeoff, groupTradeoff } from '@dpboot/fdp';
 *
 * groupTradeoff(approximateTradeoff(0.5, 0), 3).epsilon(0); // 1.5
 * ```
 */
export function groupTradeoff(f: Tradeoff, size: number): Tradeoff {
  return groupTradeoffs(checkTradeoff('f', f), [checkInteger('size', size, 1)])[0];
}

/** The curves for several group sizes, which share their work. */
export function groupTradeoffs(f: Tradeoff, sizes: readonly number[]): Tradeoff[] {
  const doublings = Math.log2(Math.max(...sizes));
  const limit = Math.min(MAX_PIECES, TOTAL_PIECES / (sizes.length + doublings));
  const resolution = { tolerance: TOLERANCE, limit };
  const thin = (atoms: Atoms): Atoms =>
    atoms.finite.length > limit ? atomsOf(atomicProfile(atoms), resolution) : atoms;
  const both = (half: (side: 0 | 1) => Atoms): Halves => {
    const steep = half(0);
    return [steep, f.isSymmetric ? steep : half(1)];
  };

  const known = new Map<number, Halves>();
  const halves = (size: number): Halves => {
    let result = known.get(size);
    if (result) return result;
    if (size === 1) result = both((side) => atomsOf((side ? f.inverse() : f).profile, resolution));
    else {
      // A size that is known already leaves a small remainder; otherwise halve.
      const part = [...known.keys()].reduce(
        (best, k) => (k < size && k > best ? k : best),
        Math.floor(size / 2),
      );
      const [a, b] = [halves(part), halves(size - part)];
      const pieces = (of: Halves, side: number): Piece[] => piecesOf(of[side], of[1 - side]);
      result = both((side) => thin(chain(pieces(a, side), pieces(b, side))));
    }
    known.set(size, result);
    return result;
  };

  return sizes.map((size) => {
    const exact = size === 1 ? f : shiftedGroup(f, size);
    if (exact) return exact;
    const [steep, shallow] = halves(size);
    return fromHalves(atomicProfile(steep), f.isSymmetric ? undefined : atomicProfile(shallow));
  });
}

/**
 * The steep half of 1 − (1 − g)∘(1 − f). The power of the first test is the type I error of the
 * second, so f's drops line up with g's widths, and the losses add where they overlap.
 */
function chain(first: readonly Piece[], second: readonly Piece[]): Atoms {
  const falling: Atom[] = [];
  let infinite = 0;
  let [i, room] = [0, first[0].q];
  for (const { loss, p, q } of second) {
    let left = p;
    do {
      while (room <= 0 && i + 1 < first.length && first[i + 1].q > 0) room = first[++i].q;
      const overlap = room > 0 ? Math.min(room, left) : left;
      const total = loss === Infinity ? loss : loss + first[i].loss;
      if (!(total > 0)) return { finite: falling.reverse(), infinite };
      const mass = p > 0 ? q * (overlap / p) : q;
      if (total === Infinity) infinite = Math.min(1, infinite + mass);
      else if (mass > 0) addAtom(falling, total, mass);
      room -= overlap;
      left -= overlap;
    } while (left > 0);
  }
  return { finite: falling.reverse(), infinite };
}

/** Round-off leaves slivers between pieces that should meet. They join the steeper neighbour. */
function addAtom(falling: Atom[], loss: number, mass: number): void {
  const last = falling.at(-1);
  if (last && (loss >= last.loss || mass < SLIVER * last.mass)) {
    falling[falling.length - 1] = { loss: last.loss, mass: last.mass + mass };
  } else falling.push({ loss, mass });
}

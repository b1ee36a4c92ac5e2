// The unbalanced pieces, each as pairs of phase nodes with an impedance matrix over them.
import { Complex } from '../../linear/complex';
import { BRIDGE_IMPEDANCE } from '../circuit/primitive';
import { ANCHOR_IMPEDANCE } from '../circuit/sequence-network';
import { PHASES } from '../components';

/** One entry of the incidence matrix: a pair's current leaves this phase of a node (+1), or returns to it (−1). */
export interface Tap {
  node: number;
  phase: number;
  sign: 1 | -1;
}

export interface Piece {
  /** A pair to earth has a single tap. */
  pairs: Tap[][];
  impedance: (row: number, column: number) => Complex;
}

/** Each faulted phase leads through `inPhase` to a common point, and that through `toEarth`, if at all, to earth. */
export function shuntPiece(node: number, phases: number[], inPhase: Complex, toEarth?: Complex): Piece {
  if (toEarth) {
    return {
      pairs: phases.map((phase) => [{ node, phase, sign: 1 }]),
      impedance: (row, column) => (row === column ? inPhase.plus(toEarth) : toEarth),
    };
  }
  return {
    pairs: phases.slice(1).map((phase, k) => [
      { node, phase: phases[k], sign: 1 },
      { node, phase, sign: -1 },
    ]),
    impedance: (row, column) => inPhase.scaled(row === column ? 2 : -1),
  };
}

/**
 * Across a bridge: a short where the conductor is whole, and where it is open the bridge's negative, which cancels it.
 * The balanced part so stays in one piece, even if this is a radial line.
 */
export function breakPiece(from: number, to: number, open: number[]): Piece {
  return {
    pairs: PHASES.map((phase) => [
      { node: from, phase, sign: 1 },
      { node: to, phase, sign: -1 },
    ]),
    impedance: (row, column) => (row === column && open.includes(row) ? BRIDGE_IMPEDANCE.scaled(-1) : Complex.ZERO),
  };
}

/** Cancels the anchor of an unearthed part: the same current in each phase, against Va + Vb + Vc = 3·V0. */
export function anchorPiece(node: number): Piece {
  return {
    pairs: [PHASES.map((phase) => ({ node, phase, sign: 1 }))],
    impedance: () => ANCHOR_IMPEDANCE.scaled(-3),
  };
}

// Z(ω) and Y(ω) from sequence values at the rated frequency.
import { Complex } from '../linear/complex';
import { heatingFactor, LIGHT_SPEED, type LineConstants } from './constants';
import { earthReturns } from './earth-return';
import { type Matrix, matrixOf } from './matrix';
import type { SequenceLine } from './schema';
import { skinImpedance } from './skin-effect';

/** A value at each multiple of the rated frequency. */
type Curve = (order: number) => Complex;

interface Terms {
  positive: Complex;
  zero: Complex;
  betweenCircuits: Complex;
  neutral: Complex;
  toNeutral: Complex;
}

const TYPICAL_IMAGE_PATH = { depth: 30, across: 0 };
const NO_TERM = { rOhmPerKm: 0, xOhmPerKm: 0, bMicrosiemensPerKm: 0 };

/** With n phases the mutual term is (X0 − X1)/n, and the self term exceeds it by X1. */
function phaseMatrix(terms: Terms, perCircuit: number, phases: number, wires: number): Matrix {
  const mutual = terms.zero.minus(terms.positive).scaled(1 / perCircuit);
  return matrixOf(wires, wires, (a, b) => {
    if (a >= phases || b >= phases) return a === b ? terms.neutral : terms.toNeutral;
    if (Math.floor(a / perCircuit) !== Math.floor(b / perCircuit)) return terms.betweenCircuits.scaled(1 / perCircuit);
    return a === b ? mutual.plus(terms.positive) : mutual;
  });
}

/**
 * How a lossy impedance departs from a constant R and L that equal it at the rated frequency. It is scaled down
 * until that R and that X fit within `room`, so that what remains of the line is passive and no faster than light.
 */
function departure(lossy: Curve, room: Complex): Curve {
  const rated = lossy(1);
  const share = Math.max(0, Math.min(1, room.re / rated.re, room.im / rated.im));
  return (order) =>
    lossy(order)
      .minus(new Complex(rated.re, rated.im * order))
      .scaled(share);
}

/** What the skin effect adds to each phase, and what the earth adds to the zero sequence. */
function dispersion(line: SequenceLine, resistance: number, ratedHz: number): { skin: Curve; earth: Curve } {
  if (!line.frequencyDependent) return { skin: () => Complex.ZERO, earth: () => Complex.ZERO };
  const omega = 2 * Math.PI * ratedHz;
  const { positive, zero = positive } = line;
  const spareReactance = ({ xOhmPerKm, bMicrosiemensPerKm: b }: typeof positive) =>
    xOhmPerKm - (b > 0 ? (omega / LIGHT_SPEED) ** 2 / (b * 1e-6) : 0);
  const tube = { dcOhmPerKm: Math.max(resistance, 1e-6), bore: 0, relativePermeability: 1 };
  const inPhase = Math.min(spareReactance(positive), spareReactance(zero));
  const inEarth = new Complex(zero.rOhmPerKm - positive.rOhmPerKm, spareReactance(zero) - inPhase);
  const earth: Curve = (order) => earthReturns['complex-depth'](TYPICAL_IMAGE_PATH, order * omega, line.earthOhmM);
  return {
    skin: departure((order) => skinImpedance(tube, order * omega), new Complex(resistance, inPhase)),
    earth: departure((order) => earth(order).scaled(line.phases), inEarth),
  };
}

export function sequenceConstants(line: SequenceLine, ratedHz: number): LineConstants {
  const { positive, zero = positive, secondCircuit = NO_TERM } = line;
  const { self, toPhase } = line.neutral ?? { self: NO_TERM, toPhase: NO_TERM };
  const phases = line.phases * (line.secondCircuit ? 2 : 1);
  const wires = phases + (line.neutral ? 1 : 0);
  // Only the metal warms, not the earth: each sequence gains the same resistance.
  const warming = heatingFactor(line.temperatureCoefficient, line.temperatureC) - 1;
  const { skin, earth } = dispersion(line, positive.rOhmPerKm * (1 + warming), ratedHz);

  function impedances(order: number): Terms {
    const z = (term: typeof NO_TERM) => new Complex(term.rOhmPerKm, term.xOhmPerKm * order);
    const inPhase = skin(order).plus(new Complex(warming * positive.rOhmPerKm, 0));
    const inEarth = earth(order);
    const shared = (term: typeof NO_TERM, most: number) =>
      inEarth.scaled(Math.max(0, Math.min(most, term.rOhmPerKm / (zero.rOhmPerKm - positive.rOhmPerKm || 1))));
    return {
      positive: z(positive).plus(inPhase),
      zero: z(zero).plus(inPhase).plus(inEarth),
      betweenCircuits: z(secondCircuit).plus(shared(secondCircuit, 1)),
      neutral: z(self)
        .plus(shared(toPhase, 1 / line.phases))
        .plus(new Complex(warming * (self.rOhmPerKm - toPhase.rOhmPerKm), 0)),
      toNeutral: z(toPhase).plus(shared(toPhase, 1 / line.phases)),
    };
  }

  function admittances(order: number): Terms {
    const y = (term: typeof NO_TERM) => new Complex(line.lossTangent, order).scaled(term.bMicrosiemensPerKm * 1e-6);
    return {
      positive: y(positive),
      zero: y(zero),
      betweenCircuits: y(secondCircuit),
      neutral: y(self),
      toNeutral: y(toPhase),
    };
  }

  return {
    phases,
    neutrals: wires - phases,
    at: (frequencyHz) => ({
      z: phaseMatrix(impedances(frequencyHz / ratedHz), line.phases, phases, wires),
      y: phaseMatrix(admittances(frequencyHz / ratedHz), line.phases, phases, wires),
    }),
  };
}

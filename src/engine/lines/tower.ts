// Z(ω) and Y(ω) from where the conductors hang.
import { InputError, quoted, suggestion } from '../errors';
import { sum } from '../fault/components';
import { Complex } from '../linear/complex';
import { EPSILON_0, heatingFactor, type LineConstants, MU_0 } from './constants';
import { earthReturns, type ImagePath } from './earth-return';
import { identity, indices, inverse, type Matrix, matrixOf, plus, scaled } from './matrix';
import type { Conductor, Position, Tower } from './schema';
import { internalLinkage, skinImpedance, type Tube, uniformCurrentImpedance } from './skin-effect';

/** One conductor of a bundle, in metres. `wire` is its row in the line's matrices; those of earth wires lie beyond. */
interface Strand {
  wire: number;
  x: number;
  height: number;
  radius: number;
  tube: Tube;
}

function tubeOf(conductor: Conductor, temperatureC: number): Tube {
  const { diameterMm, gmrMm } = conductor;
  const bore = conductor.coreDiameterMm / diameterMm;
  return {
    bore,
    dcOhmPerKm: conductor.dcOhmPerKm * heatingFactor(conductor.temperatureCoefficient, temperatureC),
    relativePermeability:
      gmrMm === undefined ? conductor.relativePermeability : Math.log(diameterMm / 2 / gmrMm) / internalLinkage(bore),
  };
}

function strandsAt(position: Position, wire: number, tower: Tower): Strand[] {
  const name = position.conductor;
  if (!Object.hasOwn(tower.conductors, name)) {
    const hint = suggestion(name, Object.keys(tower.conductors));
    throw new InputError(`conductor ${quoted(name)} is not among the tower's conductors.${hint}`);
  }
  const conductor = tower.conductors[name];
  const tube = tubeOf(conductor, tower.temperatureC);
  const { count, spacingM } = position.bundle ?? { count: 1, spacingM: 0 };
  const circle = count === 1 ? 0 : spacingM / (2 * Math.sin(Math.PI / count));
  return indices(count).map((k) => {
    const angle = (Math.PI * (2 * k + 1)) / count;
    const height = position.heightM - (2 / 3) * position.sagM - circle * Math.cos(angle);
    return { wire, x: position.xM + circle * Math.sin(angle), height, radius: conductor.diameterMm / 2000, tube };
  });
}

const distance = (a: Strand, b: Strand) => Math.hypot(a.x - b.x, a.height - b.height);
const imagePath = (a: Strand, b: Strand): ImagePath => ({ depth: a.height + b.height, across: Math.abs(a.x - b.x) });

function checkClearances(strands: Strand[], positions: Position[]): void {
  strands.forEach((strand, k) => {
    const { xM, heightM, sagM } = positions[strand.wire];
    const place = `the conductor at x = ${xM} m, height ${heightM} m`;
    if (strand.height - sagM / 3 <= strand.radius) {
      throw new InputError(`${place} touches the ground: check its height and sag`);
    }
    if (strands.slice(0, k).some((other) => distance(strand, other) < strand.radius + other.radius)) {
      throw new InputError(`${place} overlaps another: check the positions and the bundle's spacing`);
    }
  });
}

/** ln(D/d): to the other's image, over the distance to the other itself. */
function imageLogarithm(a: Strand, b: Strand): Complex {
  const { depth, across } = imagePath(a, b);
  return new Complex(Math.log(Math.hypot(depth, across) / (a === b ? a.radius : distance(a, b))), 0);
}

function inverted(matrix: Matrix): Matrix {
  const result = inverse(matrix);
  if (!result) throw new InputError("the tower's matrices are singular: check its conductors' data");
  return result;
}

/** A bundle's strands share a voltage and earth wires have none, so the inverse matrix is summed wire by wire. */
function inverseByWire(matrix: Matrix, strands: Strand[], wires: number): Matrix {
  const byStrand = inverted(matrix);
  const members = indices(wires).map((wire) => indices(strands.length).filter((k) => strands[k].wire === wire));
  return matrixOf(wires, wires, (a, b) => sum(members[a].flatMap((k) => members[b].map((j) => byStrand[k][j]))));
}

/** The mean over the places that two wires take along the line. */
function transpose(matrix: Matrix, { phases, transposition }: Tower): Matrix {
  if (transposition === 'none') return matrix;
  const circuit = (wire: number) => Math.floor(wire / 3);
  const moved = (wire: number, turns: number) =>
    wire < phases.length ? 3 * circuit(wire) + ((wire + turns) % 3) : wire;
  return matrixOf(matrix.length, matrix.length, (a, b) => {
    const lags = transposition === 'full' && circuit(a) !== circuit(b) ? [0, 1, 2] : [0];
    const places = lags.flatMap((lag) => [0, 1, 2].map((turns) => matrix[moved(a, turns)][moved(b, turns + lag)]));
    return sum(places).scaled(1 / places.length);
  });
}

/** The conductors' own impedance and the earth's, which both vary with frequency. */
function lossyImpedance(tower: Tower, strands: Strand[], omega: number): Matrix {
  const internal = tower.skinEffect ? skinImpedance : uniformCurrentImpedance;
  const earth = (a: Strand, b: Strand) =>
    tower.earthOhmM > 0 ? earthReturns[tower.earthReturn](imagePath(a, b), omega, tower.earthOhmM) : Complex.ZERO;
  const lower = strands.map((a, k) => strands.slice(0, k + 1).map((b) => earth(a, b)));
  return matrixOf(strands.length, strands.length, (k, j) =>
    k === j ? lower[k][k].plus(internal(strands[k].tube, omega)) : lower[Math.max(k, j)][Math.min(k, j)],
  );
}

export function towerConstants(tower: Tower): LineConstants {
  if (tower.transposition !== 'none' && tower.phases.length % 3 !== 0) {
    throw new InputError(`only circuits of three phases can be transposed, and this tower has ${tower.phases.length}`);
  }
  const positions = [...tower.phases, ...tower.neutrals, ...tower.earthWires];
  const strands = positions.flatMap((position, wire) => strandsAt(position, wire, tower));
  checkClearances(strands, positions);

  const wires = tower.phases.length + tower.neutrals.length;
  const logarithms = strands.map((a) => strands.map((b) => imageLogarithm(a, b)));
  const capacitance = transpose(scaled(inverseByWire(logarithms, strands, wires), 2 * Math.PI * EPSILON_0), tower);
  const leakage = scaled(identity(wires), tower.conductanceMicrosiemensPerKm * 1e-6);
  return {
    phases: tower.phases.length,
    neutrals: tower.neutrals.length,
    at(frequencyHz) {
      const omega = 2 * Math.PI * frequencyHz;
      const external = scaled(logarithms, new Complex(0, frequencyHz * MU_0));
      const byStrand = plus(external, lossyImpedance(tower, strands, omega));
      return {
        z: transpose(inverted(inverseByWire(byStrand, strands, wires)), tower),
        y: plus(leakage, scaled(capacitance, new Complex(0, omega))),
      };
    },
  };
}

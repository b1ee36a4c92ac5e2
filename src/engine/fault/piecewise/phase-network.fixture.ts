// A network solved whole in phase coordinates, which shares no mathematics with the piecewise method.
// Transformers are three single-phase units, wired up as their windings are.
import { Complex } from '../../linear/complex';

export const c = (re, im = 0) => new Complex(re, im);
export const ABC = ['a', 'b', 'c'];
export const phasesOf = (bus) => ABC.map((phase) => `${bus}.${phase}`);
const EARTH = 'earth';
const turn = (thirds) => Complex.polar(1, (2 * Math.PI * thirds) / 3);

function solveLinear(matrix, right) {
  const rows = matrix.map((row, k) => [...row, right[k]]);
  rows.forEach((_, k) => {
    const pivot = rows.reduce((best, row, at) => (at > k && row[k].abs > rows[best][k].abs ? at : best), k);
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    rows.forEach((row, at) => {
      if (at === k || row[k].abs === 0) return;
      const factor = row[k].over(rows[k][k]);
      rows[at] = row.map((value, column) => value.minus(factor.times(rows[k][column])));
    });
  });
  return rows.map((row, k) => row.at(-1).over(row[k]));
}

/** The phase matrix of balanced equipment with these sequence values. */
export const balanced = (zero, positive, negative = positive) =>
  ABC.map((_, row) =>
    ABC.map((_, column) =>
      zero
        .plus(positive.times(turn(column - row)))
        .plus(negative.times(turn(row - column)))
        .scaled(1 / 3),
    ),
  );

/** Every conductor has its current as an unknown: Σ weight·V − Z·I = emf. */
export class PhaseNetwork {
  conductors = [];

  /** Coupled conductors, each a list of [node, weight]. */
  add(incidences, impedances, emfs = []) {
    const first = this.conductors.length;
    return incidences.map(
      (incidence, k) => this.conductors.push({ incidence, first, row: impedances[k], emf: emfs[k] ?? c(0) }) - 1,
    );
  }

  series(from, to, impedances, emfs = []) {
    const incidences = from.map((node, k) => [
      [node, 1],
      [to[k] ?? EARTH, -1],
    ]);
    return this.add(incidences, impedances, emfs);
  }

  wire(from, to = EARTH, impedance = c(0)) {
    return this.series([from], [to], [[impedance]])[0];
  }

  machine(bus, emf, [zero, positive, negative], neutral) {
    this.wire(`${bus}.n`, EARTH, neutral);
    const emfs = ABC.map((_, k) => emf.times(turn(-k)));
    return this.series(phasesOf(bus), Array(3).fill(`${bus}.n`), balanced(zero, positive, negative), emfs);
  }

  /** An unearthed star. */
  load(bus, admittance) {
    return phasesOf(bus).map((node) => this.wire(node, `${bus}.star`, admittance.inverse()));
  }

  /** Each winding is 'YN' with its neutral impedance, or a delta whose first coil spans a−b ('D1') or a−c ('D11'). */
  transformer(name, [from, fromKind, fromNeutral], [to, toKind, toNeutral], leakage, ratio = 1) {
    const coil = (bus, kind, neutral, k, weight) => {
      const [nodes, star] = [phasesOf(bus), `${name}.${bus}`];
      if (kind === 'YN' && k === 0) this.wire(star, EARTH, neutral);
      const other = kind === 'YN' ? star : nodes[(k + (kind === 'D1' ? 1 : 2)) % 3];
      const turns = kind === 'YN' ? weight : weight / Math.sqrt(3);
      return [
        [nodes[k], turns],
        [other, -turns],
      ];
    };
    ABC.forEach((_, k) =>
      this.add(
        [[...coil(from, fromKind, fromNeutral, k, 1 / ratio), ...coil(to, toKind, toNeutral, k, -1)]],
        [[leakage]],
      ),
    );
  }

  solve() {
    const names = [...new Set(this.conductors.flatMap(({ incidence }) => incidence.map(([node]) => node)))].filter(
      (node) => node !== EARTH,
    );
    const size = names.length + this.conductors.length;
    const matrix = Array.from({ length: size }, () => Array(size).fill(c(0)));
    this.conductors.forEach(({ incidence, first, row }, k) => {
      const at = names.length + k;
      for (const [node, weight] of incidence) {
        if (node !== EARTH) matrix[at][names.indexOf(node)] = matrix[names.indexOf(node)][at] = c(weight);
      }
      row.forEach((impedance, other) => (matrix[at][names.length + first + other] = impedance.scaled(-1)));
    });
    const x = solveLinear(matrix, [...names.map(() => c(0)), ...this.conductors.map(({ emf }) => emf)]);
    return {
      voltages: (bus) => phasesOf(bus).map((node) => x[names.indexOf(node)]),
      currents: (conductors) => conductors.map((k) => (k === undefined ? c(0) : x[names.length + k])),
    };
  }
}

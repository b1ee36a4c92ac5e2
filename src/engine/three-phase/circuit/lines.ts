// A line of one or more coupled circuits, as a π section at each order.
import { InputError, quoted } from '../../errors';
import { exactPi, type LineConstants, lumpedPi, piAdmittance } from '../../lines';
import { blocks, type Matrix, plus, scaled } from '../../lines/matrix';
import { inCascade } from '../../lines/pi';
import type { Element, Terminal } from '../model';
import type { Part } from '../schema';
import { lettersOf, type Wiring } from './wiring';

interface End {
  terminals: Terminal[];
  /** For each of the type's wires: its place among the element's nodes. */
  places: number[];
}

/** The weakest section decides. */
function ratedAmperes(line: Part<'lines'>): number | undefined {
  const ratings = [line, ...line.sections].map(
    ({ ratingA = Infinity, derating }) => ratingA * derating * line.parallel,
  );
  const amperes = Math.min(...ratings, line.limitA ?? Infinity);
  return Number.isFinite(amperes) ? amperes : undefined;
}

/** Adds one end's nodes to `nodes`, circuit by circuit. A neutral belongs to the first circuits, one to each. */
function wireEnd(wiring: Wiring, line: Part<'lines'>, end: 'from' | 'to', neutrals: number, nodes: number[]): End {
  const [phasePlaces, neutralPlaces]: number[][] = [[], []];
  const amperes = ratedAmperes(line);
  const terminals = [line, ...line.alongside].map((circuit, k): Terminal => {
    const bus = wiring.bus(circuit[end]);
    const [first, wires] = [nodes.length, lettersOf(circuit.phases)];
    for (const phase of wires) phasePlaces.push(nodes.push(wiring.bring(bus, phase)) - 1);
    if (k < neutrals) neutralPlaces.push(nodes.push(bus.neutral) - 1);
    const ratedCurrent = amperes && amperes / wiring.model.baseAmperes(bus);
    return { bus, first, wires: k < neutrals ? [...wires, 'n'] : wires, ratedCurrent };
  });
  return { terminals, places: [...phasePlaces, ...neutralPlaces] };
}

function checkWires(line: Part<'lines'>, { phases, neutrals }: LineConstants): void {
  const circuits = [line, ...line.alongside];
  const given = circuits.reduce((count, circuit) => count + circuit.phases.length, 0);
  const type = `type ${quoted(line.type)}`;
  if (given !== phases)
    throw new InputError(`${type} has ${phases} phases, but "phases" and "alongside" name ${given}.`);
  if (neutrals > circuits.length) throw new InputError(`${type} has more neutrals than the line has circuits.`);
  if (circuits.some(({ from, to }) => from === to)) throw new InputError('its two ends are on one bus.');
}

export function lineElement(wiring: Wiring, line: Part<'lines'>, typeOf: (name: string) => LineConstants): Element {
  const constants = typeOf(line.type);
  checkWires(line, constants);
  const sections = [line, ...line.sections].map(({ type, lengthKm }) => ({ type: typeOf(type), lengthKm }));
  if (sections.some(({ type }) => type.phases !== constants.phases || type.neutrals !== constants.neutrals)) {
    throw new InputError('its sections must all have the same wires.');
  }
  const { baseMva, frequencyHz } = wiring.model;
  const nodes: number[] = [];
  const [from, to] = (['from', 'to'] as const).map((end) => wireEnd(wiring, line, end, constants.neutrals, nodes));
  from.places.slice(0, constants.phases).forEach((place, k) => wiring.join(nodes[place], nodes[to.places[k]]));

  const terminals = [...from.terminals, ...to.terminals];
  const kilovolts = terminals.flatMap(({ bus, wires }) => wires.map(() => bus.baseKv));
  const wireOf = nodes.map((_, place) => [...from.places, ...to.places].indexOf(place));
  const perUnit = (siemens: Matrix) =>
    wireOf.map((row, k) =>
      wireOf.map((column, j) => siemens[row][column].scaled((line.parallel * kilovolts[k] * kilovolts[j]) / baseMva)),
    );
  const piSections = (model: typeof lumpedPi, order: number) =>
    sections.map(({ type, lengthKm }) => model(type.at(order * frequencyHz), lengthKm));
  const shunt = piSections(lumpedPi, 1)
    .map((pi) => pi.shunt)
    .reduce(plus);
  return {
    id: line.id,
    kind: 'line',
    nodes,
    terminals,
    admittance: (order) =>
      perUnit(
        piSections(line.model === 'exact' ? exactPi : lumpedPi, order)
          .map(piAdmittance)
          .reduce(inCascade),
      ),
    noLoad: perUnit(blocks(shunt, scaled(shunt, 0), scaled(shunt, 0), shunt)),
  };
}

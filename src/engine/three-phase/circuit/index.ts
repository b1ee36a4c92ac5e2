// From the parts of a circuit file to the solvers' elements.
import { InputError, quoted, suggestion } from '../../errors';
import { type LineConstants, lineConstants } from '../../lines';
import type { Element, PhaseModel } from '../model';
import type { LoadModel, Parts } from '../schema';
import { circuitLoad, compensatorElement, injectionElement, shuntElement } from './devices';
import { lineElement } from './lines';
import { generatorElement, sourceElement } from './supplies';
import { transformerElement } from './transformers';
import { Wiring } from './wiring';

/** Names the part at fault in any complaint about it. */
function about<Result>(kind: string, id: string, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${kind} ${quoted(id)}: ${error.reason}`) : error;
  }
}

/** Many lines share a type, and ask for it at one frequency in turn. */
function remembering(constants: LineConstants): LineConstants {
  const known = new Map<number, ReturnType<LineConstants['at']>>();
  return {
    ...constants,
    at(frequencyHz) {
      const perKm = known.get(frequencyHz) ?? constants.at(frequencyHz);
      known.set(frequencyHz, perKm);
      return perKm;
    },
  };
}

function lineTypes(parts: Parts, ratedHz: number): (name: string) => LineConstants {
  const types = new Map<string, LineConstants>();
  for (const [name, data] of Object.entries(parts.lineTypes)) {
    types.set(name, remembering(about('line type', name, () => lineConstants(data, ratedHz))));
  }
  return (name) => {
    const type = types.get(name);
    if (!type)
      throw new InputError(`type ${quoted(name)} is not among the line types.${suggestion(name, types.keys())}`);
    return type;
  };
}

const inService = <Part extends { closed: boolean }>(parts: Part[]) => parts.filter(({ closed }) => closed);

/** The buses that a neutral wire reaches, and that no source or winding earths. */
function looseNeutrals(parts: Parts, typeOf: (name: string) => LineConstants): Set<string> {
  const buses = new Set<string>();
  for (const line of inService(parts.lines)) {
    const { neutrals } = about('line', line.id, () => typeOf(line.type));
    for (const { from, to } of [line, ...line.alongside].slice(0, neutrals)) buses.add(from).add(to);
  }
  for (const { bus } of inService(parts.sources)) buses.delete(bus);
  for (const { from, to, fromWinding, toWinding } of inService(parts.transformers)) {
    if (fromWinding.connection === 'earthed-star') buses.delete(from);
    if (toWinding.connection === 'earthed-star') buses.delete(to);
  }
  return buses;
}

export function partIds({ lineTypes: _types, buses: _buses, ...lists }: Parts): string[] {
  return Object.values(lists).flatMap((list) => list.map(({ id }) => id));
}

export function addParts(model: PhaseModel, parts: Parts, loadModel: LoadModel): void {
  const ids = new Set<string>();
  const repeated = partIds(parts).find((id) => ids.size === ids.add(id).size);
  if (repeated !== undefined) throw new InputError(`two elements have the id ${quoted(repeated)}.`);

  const wiring = new Wiring(model);
  const typeOf = lineTypes(parts, model.frequencyHz);
  const loose = looseNeutrals(parts, typeOf);
  function add<Part extends { id: string; closed: boolean }>(
    kind: string,
    list: Part[],
    build: (wiring: Wiring, part: Part) => Element,
  ) {
    for (const part of inService(list)) model.elements.push(about(kind, part.id, () => build(wiring, part)));
  }
  for (const bus of parts.buses) about('bus', bus.id, () => wiring.addBus(bus, loose.has(bus.id)));
  add('source', parts.sources, sourceElement);
  add('line', parts.lines, (_, line) => lineElement(wiring, line, typeOf));
  add('transformer', parts.transformers, transformerElement);
  wiring.checkSupply(parts.buses);
  add('generator', parts.generators, generatorElement);
  add('load', parts.loads, (_, load) => circuitLoad(wiring, load, loadModel));
  add('shunt', parts.shunts, shuntElement);
  add('compensator', parts.compensators, compensatorElement);
  add('injection', parts.injections, injectionElement);
}

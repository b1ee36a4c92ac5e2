// The nodes of a circuit's buses. A bus has the phases that lines, transformers and sources bring to it.
import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import { deltaShape, type Shape, starShape } from '../elements';
import { atOrder } from '../frequency';
import type { PhaseBus, PhaseModel } from '../model';
import { EARTH } from '../ports';
import type { Connection, Part, Parts } from '../schema';

/** One value for each of `count` branches, from a list of them or from one that they share. */
export function each(value: number | number[], count: number, field: string, share = 1): number[] {
  if (typeof value === 'number') return new Array<number>(count).fill(value * share);
  if (value.length === count) return value;
  throw new InputError(`${field} must be one number or a list of ${count}, not of ${value.length}.`);
}

export const lettersOf = (phases: string): string[] => phases.split('');

export class Wiring {
  private readonly links: [from: number[], to: number[]] = [[], []];
  private readonly fed: number[] = [];
  private readonly brought: number[] = [];

  constructor(readonly model: PhaseModel) {}

  addBus({ id, baseKv, earthing }: Part<'buses'>, hasLooseNeutral: boolean): void {
    const { model } = this;
    if (model.buses.has(id)) throw new InputError('there is another bus with this id.');
    const isSolid = earthing ? earthing.rOhm + earthing.xOhm === 0 : !hasLooseNeutral;
    const neutral = isSolid ? EARTH : model.addNode(`the neutral of bus ${quoted(id)}`);
    const bus = { id, baseKv, phases: new Map<string, number>(), neutral };
    model.buses.set(id, bus);
    if (isSolid || !earthing) return;
    const impedance = this.perUnit(bus, earthing);
    const terminals = [{ bus, wires: ['n'], first: 0 }];
    const admittance = (order: number) => [[atOrder(impedance, order).inverse()]];
    model.elements.push({ id: `${id} earthing`, kind: 'earthing', nodes: [neutral], terminals, admittance });
  }

  /** Ohms and kilovolts mean nothing at a grid's bus that has no base voltage. */
  bus(id: string): PhaseBus {
    const bus = this.model.bus(id);
    if (bus.baseKv > 0) return bus;
    throw new InputError(`bus ${quoted(id)} has no base voltage, so nothing can be added to it.`);
  }

  perUnit(bus: PhaseBus, { rOhm, xOhm }: { rOhm: number; xOhm: number }): Complex {
    return new Complex(rOhm, xOhm).scaled(1 / this.model.baseOhm(bus));
  }

  /** The node of a phase that an element brings to a bus. */
  bring(bus: PhaseBus, phase: string): number {
    const known = bus.phases.get(phase);
    if (known !== undefined) return known;
    const node = this.model.addNode(`phase ${phase} of bus ${quoted(bus.id)}`);
    bus.phases.set(phase, node);
    this.brought.push(node);
    return node;
  }

  /** The nodes of phases that a bus must already have. */
  nodesOf(bus: PhaseBus, phases: string): number[] {
    return lettersOf(phases).map((phase) => {
      const node = bus.phases.get(phase);
      if (node === undefined)
        throw new InputError(`no line, transformer or source brings phase ${phase} to bus ${quoted(bus.id)}.`);
      return node;
    });
  }

  shape(bus: PhaseBus, phases: string, connection: Connection): Shape {
    const [wires, nodes] = [lettersOf(phases), this.nodesOf(bus, phases)];
    if (connection === 'earthed-star') return starShape(bus, wires, nodes);
    if (nodes.length < 2) throw new InputError(`a ${connection} needs two phases or three.`);
    return connection === 'delta' ? deltaShape(bus, wires, nodes) : starShape(bus, wires, nodes, this.starPoint(bus));
  }

  starPoint(bus: PhaseBus): number {
    return this.model.addNode(`a star point at bus ${quoted(bus.id)}`);
  }

  join(from: number, to: number): void {
    this.links[0].push(from);
    this.links[1].push(to);
  }

  feed(nodes: readonly number[]): void {
    this.fed.push(...nodes);
  }

  /** Every phase must lead to a source, or to the grid that it is added to. */
  checkSupply(buses: Parts['buses']): void {
    const { nodes } = this.model;
    const partOf = new Linknet(nodes.length, ...this.links).components().of;
    const supplies = [...this.fed, ...nodes.flatMap(({ start }, node) => (start ? node : []))];
    if (supplies.length === 0) throw new InputError('the circuit has no source.');
    const live = new Set(supplies.map((node) => partOf[node]));
    const dead = this.brought.find((node) => !live.has(partOf[node]));
    const bare = buses.find(({ id }) => this.model.bus(id).phases.size === 0);
    const name = dead === undefined ? bare && `bus ${quoted(bare.id)}` : nodes[dead].name;
    if (name) throw new InputError(`${name} has no path to a source. Connect it, or take it out of the circuit.`);
  }
}

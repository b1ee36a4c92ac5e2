// What is connected where in the base case, indexed for taking it apart.
import { Linknet } from '../../linear/linknet';
import { type Grid, OFF, type Terminals, closedTerminals, couplings, isJumper } from '../../network/topology';

/** For each bus, the indexes of the elements that are on it. */
class ByBus {
  private readonly first: Int32Array;
  private readonly next: Int32Array;

  constructor(size: number, busOf: Int32Array) {
    this.first = new Int32Array(size).fill(OFF);
    this.next = new Int32Array(busOf.length);
    for (let k = busOf.length - 1; k >= 0; k--) {
      if (busOf[k] === OFF) continue;
      this.next[k] = this.first[busOf[k]];
      this.first[busOf[k]] = k;
    }
  }

  at(bus: number): number[] {
    const found = [];
    for (let k = this.first[bus]; k !== OFF; k = this.next[k]) found.push(k);
    return found;
  }
}

type TerminalKind = Exclude<keyof Terminals, 'switchFrom' | 'switchTo'>;

export class Switchyard {
  /** By model bus. */
  readonly terminals: Record<TerminalKind, ByBus>;
  /** By electrical bus. */
  readonly modelBuses: ByBus;
  readonly units: ByBus;
  /** Between model buses: first the switches, then the jumpers among the branches. */
  private readonly couplers: Linknet;
  private readonly couplerEnd: Int32Array;

  constructor(private readonly base: Grid) {
    const { network, size } = base;
    const closed = closedTerminals(network);
    const index = (kind: TerminalKind) => new ByBus(network.buses.length, closed[kind]);
    this.terminals = {
      branchFrom: index('branchFrom'),
      branchTo: index('branchTo'),
      dcLineFrom: index('dcLineFrom'),
      dcLineTo: index('dcLineTo'),
      generators: index('generators'),
      loads: index('loads'),
      shunts: index('shunts'),
    };
    this.modelBuses = new ByBus(size, base.busOf);
    this.units = new ByBus(size, base.generatorBus);
    const { from, to } = couplings(network, closed);
    this.couplers = new Linknet(network.buses.length, from, to);
    this.couplerEnd = from;
  }

  /** The electrical bus that a switch lies within, or OFF. */
  busOfSwitch(index: number): number {
    return this.couplerEnd[index] === OFF ? OFF : this.base.busOf[this.couplerEnd[index]];
  }

  /** The groups of live model buses that an electrical bus has fallen into, as `grid` and the open switches leave it. */
  sections(bus: number, grid: Grid, openSwitches: ReadonlySet<number>): number[][] {
    const { first, next, far } = this.couplers;
    const switches = grid.network.switches.length;
    const isClosed = (k: number) =>
      k < switches
        ? !openSwitches.has(k)
        : grid.branchFrom[k - switches] !== OFF && grid.branchTo[k - switches] !== OFF;
    const unreached = new Set(this.modelBuses.at(bus).filter((member) => grid.busOf[member] !== OFF));
    const sections: number[][] = [];
    for (const root of unreached) {
      const section = [root];
      unreached.delete(root);
      for (const member of section) {
        for (let end = first[member]; end >= 0; end = next[end]) {
          if (isClosed(end >> 1) && unreached.delete(far[end])) section.push(far[end]);
        }
      }
      sections.push(section);
    }
    return sections;
  }

  /** Whether a model bus has a unit or a branch through which it could be energised. */
  hasSupply(member: number, { network, generatorBus, branchFrom, branchTo }: Grid): boolean {
    const hasBranch = (listed: ByBus, ends: Int32Array) =>
      listed.at(member).some((k) => ends[k] !== OFF && !isJumper(network.branches[k]));
    return (
      this.terminals.generators.at(member).some((k) => generatorBus[k] !== OFF) ||
      hasBranch(this.terminals.branchFrom, branchFrom) ||
      hasBranch(this.terminals.branchTo, branchTo)
    );
  }
}

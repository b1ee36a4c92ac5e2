// The topology processor's rules, applied to only what an outage changes.
import { groupBy } from '../../groups';
import type { FlowEquations } from '../../flow/equations';
import type { Action } from '../../network/actions';
import { requireElement } from '../../network/elements';
import { type Grid, type Island, OFF, canHoldIsland } from '../../network/topology';
import { Disconnection } from './disconnection';
import { Islanding } from './islanding';
import type { Journal } from './journal';
import { Switchyard } from './switchyard';

export interface Switched {
  changes: Disconnection;
  /** By the numbers in the grid's `islandOf`. A dead part has no references. */
  islands: Island[];
  /** Electrical buses: those that are dead, in a new island, or have become or ceased to be a reference. */
  dead: Set<number>;
  detached: Set<number>;
  reassigned: Set<number>;
}

export class Switching {
  readonly yard: Switchyard;
  private readonly islanding: Islanding;
  private readonly grid: Grid;

  /** `equations.grid` is a copy of `base` whose terminals may be written. */
  constructor(
    private readonly base: Grid,
    private readonly equations: FlowEquations,
    private readonly journal: Journal,
  ) {
    this.grid = equations.grid;
    this.yard = new Switchyard(base);
    this.islanding = new Islanding(this.grid);
  }

  /** Nothing if the actions need another pattern, or are of a kind that is not made in place. */
  apply(actions: readonly Action[]): Switched | undefined {
    const changes = new Disconnection(this.equations, this.yard, this.journal);
    const openSwitches = new Set<number>();
    // A load that is opened on purpose is not lost with its bus, so buses come last.
    const isOnBus = (action: Action) =>
      action.type === 'open' && requireElement(this.base.network, action.element).list === 'buses';
    const ordered = actions.length > 1 ? actions.toSorted((a, b) => +isOnBus(a) - +isOnBus(b)) : actions;
    if (!ordered.every((action) => this.act(action, changes, openSwitches))) return undefined;
    if (![...changes.uncoupled].every((bus) => this.keepOneSection(bus, changes, openSwitches))) return undefined;
    return this.findIslands(changes);
  }

  private act(action: Action, changes: Disconnection, openSwitches: Set<number>): boolean {
    const { network } = this.base;
    if (action.type === 'set-output' && action.pMw !== undefined && action.qMvar === undefined) {
      changes.setOutput(requireElement(network, action.element, ['generators']).index, action.pMw);
      return true;
    }
    if (action.type !== 'open') return false;
    const { list, index } = requireElement(network, action.element);
    if (list === 'branches') changes.openBranch(index, action.end);
    else if (list === 'generators') changes.openUnit(index);
    else if (list === 'loads') changes.openLoad(index);
    else if (list === 'shunts') changes.openShunt(index);
    else if (list === 'dcLines') changes.openDcLine(index);
    else if (list === 'buses') changes.isolate(index);
    else if (this.yard.busOfSwitch(index) !== OFF) {
      openSwitches.add(index);
      changes.uncoupled.add(this.yard.busOfSwitch(index));
    }
    return true;
  }

  /** False if an electrical bus has fallen into two that may both be live. */
  private keepOneSection(bus: number, changes: Disconnection, openSwitches: Set<number>): boolean {
    const sections = this.yard.sections(bus, this.grid, openSwitches);
    const unsupplied = sections.filter((section) => !section.some((member) => this.yard.hasSupply(member, this.grid)));
    for (const member of unsupplied.flat()) changes.deenergise(member);
    return sections.length - unsupplied.length <= 1;
  }

  private findIslands(changes: Disconnection): Switched {
    const { base, grid } = this;
    const islands = [...base.islands];
    const switched: Switched = { changes, islands, dead: new Set(), detached: new Set(), reassigned: new Set() };
    const loosened = groupBy(changes.loosened, (bus) => base.islandOf[bus]);
    for (const part of [...loosened.values()].flatMap((seeds) => this.islanding.detachedParts(seeds))) {
      for (const bus of part) {
        this.journal.set(grid.islandOf, bus, islands.length);
        switched.detached.add(bus);
      }
      this.settle(islands.length, part, switched);
    }

    base.islands.forEach(({ references }, island) => {
      const isDisturbed = (bus: number) =>
        switched.detached.has(bus) || changes.lostUnit.has(bus) || changes.uncoupled.has(bus);
      if (!references.some(isDisturbed)) return;
      const rest = [...grid.islandOf.keys()].filter((bus) => grid.islandOf[bus] === island);
      this.settle(island, rest, switched);
      for (const bus of references) switched.reassigned.add(bus);
    });
    const live = islands.reduce((count, { references }) => count + Math.sign(references.length), 0);
    if (live > base.islands.length) changes.separation.split = true;
    return switched;
  }

  /** Gives an island its references, or else leaves it dead. */
  private settle(island: number, buses: number[], { changes, islands, dead, reassigned }: Switched): void {
    const references = this.referencesAmong(buses);
    islands[island] = { references };
    for (const bus of references) reassigned.add(bus);
    if (references.length > 0) return;
    for (const bus of buses) {
      dead.add(bus);
      for (const member of this.yard.modelBuses.at(bus)) changes.deenergise(member);
    }
  }

  /** Those that are marked and have a running unit, or else the bus of the largest unit that can hold an island. */
  private referencesAmong(buses: number[]): number[] {
    const { network, generatorBus, busOf } = this.grid;
    const running = buses.flatMap((bus) => this.yard.units.at(bus)).filter((unit) => generatorBus[unit] !== OFF);
    const isMarked = (bus: number) =>
      this.yard.modelBuses.at(bus).some((member) => busOf[member] !== OFF && network.buses[member].reference);
    const marked = [...new Set(running.map((unit) => generatorBus[unit]))].filter(isMarked);
    if (marked.length > 0) return marked;

    const capacity = (unit: number) => {
      const { maxMw, mvaBase, pMw } = network.generators[unit];
      return maxMw ?? mvaBase ?? pMw;
    };
    const holding = running.filter((unit) => canHoldIsland(network.generators[unit]));
    holding.sort((a, b) => capacity(b) - capacity(a) || a - b);
    return holding.slice(0, 1).map((unit) => generatorBus[unit]);
  }
}

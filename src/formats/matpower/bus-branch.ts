// A network as MATPOWER must have it: numbered buses with no switches, each with one load and one shunt.
import { groupBy, Groups } from '../../engine/groups';
import { Complex } from '../../engine/linear/complex';
import { twoPort } from '../../engine/network/admittance';
import { loadAt } from '../../engine/network/demand';
import type { Branch, Bus, Generator, Network } from '../../engine/network/network';
import { buildGrid, closedTerminals, couplings, isJumper, OFF } from '../../engine/network/topology';
import type { Notes } from '../case';
import { BUS } from './columns';

export interface MergedBus {
  number: number;
  /** The model bus that stands for it. */
  bus: Bus;
  type: number;
  /** MW + j·Mvar drawn. */
  load: Complex;
  /** MW drawn + j·Mvar produced, at 1 pu. */
  shunt: Complex;
  /** The running unit whose set point holds. */
  regulator?: Generator;
}

const WHOLE_NUMBER = /^(?:0|[1-9]\d{0,8})$/;

/** Ids that are whole numbers from `least` stay as they are; the others get numbers above them. */
export function numbering(ids: readonly string[], least: number): Map<string, number> {
  const isKept = (id: string) => WHOLE_NUMBER.test(id) && Number(id) >= least;
  let last = ids.reduce((most, id) => (isKept(id) ? Math.max(most, Number(id)) : most), 0);
  return new Map([...new Set(ids)].map((id) => [id, isKept(id) ? Number(id) : ++last]));
}

export class BusBranchModel {
  readonly buses: MergedBus[];
  readonly branches: { branch: Branch; inService: boolean }[] = [];
  private readonly mergedOf = new Map<string, MergedBus>();

  constructor(
    readonly network: Network,
    private readonly notes: Notes,
  ) {
    const terminals = closedTerminals(network);
    this.buses = this.merge(couplings(network, terminals));
    this.setTypes();
    this.addLoadsAndShunts();
    network.branches.forEach((branch, k) =>
      this.addBranch(branch, terminals.branchFrom[k] !== OFF, terminals.branchTo[k] !== OFF),
    );
    if (network.switches.length > 0)
      notes.add('Buses joined by closed switches were merged, and all switches left out.');
  }

  at(id: string): MergedBus {
    const merged = this.mergedOf.get(id);
    if (!merged) throw new Error(`bus ${id} is not in the model`);
    return merged;
  }

  private merge({ from, to }: ReturnType<typeof couplings>): MergedBus[] {
    const { buses } = this.network;
    const joined = new Groups<Bus>();
    from.forEach((bus, k) => {
      if (bus !== OFF && to[k] !== OFF) joined.join(buses[bus], buses[to[k]]);
    });
    const groups = [...groupBy(buses, (bus) => joined.leaderOf(bus)).values()];
    const leaders = groups.map(
      (group) => group.find(({ reference }) => reference) ?? group.find(({ kind }) => kind !== 'junction') ?? group[0],
    );
    const numbers = numbering(
      leaders.map(({ id }) => id),
      1,
    );
    return leaders.map((bus, k) => {
      const merged = { number: numbers.get(bus.id) ?? 0, bus, type: BUS.PQ, load: Complex.ZERO, shunt: Complex.ZERO };
      for (const { id } of groups[k]) this.mergedOf.set(id, merged);
      return merged;
    });
  }

  /** MATPOWER finds neither dead islands nor their references by itself. */
  private setTypes(): void {
    const { buses, generators } = this.network;
    const grid = buildGrid(this.network);
    for (const { references } of grid.islands) {
      for (const reference of references) this.at(buses[grid.modelBus[reference]].id).type = BUS.REF;
    }
    for (const unit of generators) {
      const merged = this.at(unit.bus);
      if (unit.closed && (unit.regulatesVoltage || merged.type === BUS.REF)) merged.regulator = unit;
    }
    const fixed = new Set(
      generators.filter((unit) => unit.closed && !unit.regulatesVoltage).map(({ bus }) => this.at(bus)),
    );
    for (const unit of generators) {
      const merged = this.at(unit.bus);
      if (merged.type === BUS.PQ && unit.regulatesVoltage && (unit.closed || !fixed.has(merged))) merged.type = BUS.PV;
    }
    for (const dead of grid.deadIslands.flat()) {
      this.at(buses[dead].id).type = BUS.NONE;
      if (!buses[dead].isolated) this.notes.add('A dead bus was marked isolated.');
    }
  }

  private addLoadsAndShunts(): void {
    const { loads, shunts } = this.network;
    for (const load of loads.filter(({ closed }) => closed)) {
      const merged = this.at(load.bus);
      merged.load = merged.load.plus(loadAt(load, merged.bus.vmPu || 1));
      if (load.zip) this.notes.add('A load that varies with voltage was fixed at its stored voltage.');
    }
    for (const { bus, gMw, bMvar, closed } of shunts) {
      if (closed) this.at(bus).shunt = this.at(bus).shunt.plus(new Complex(gMw, bMvar));
    }
    for (const { closed } of [...loads, ...shunts])
      if (!closed) this.notes.add('A load or shunt that is switched off was left out.');
  }

  private addAdmittance(bus: string, admittancePu: Complex): void {
    this.at(bus).shunt = this.at(bus).shunt.plus(admittancePu.scaled(this.network.baseMva));
  }

  private addBranch(branch: Branch, isFromClosed: boolean, isToClosed: boolean): void {
    const inService = isFromClosed && isToClosed;
    const isMergedAway = this.at(branch.from) === this.at(branch.to);
    if (!isMergedAway) this.branches.push({ branch, inService });
    if (isMergedAway || isFromClosed !== isToClosed) {
      const { ff, ft, tf, tt } = twoPort(branch, isFromClosed, isToClosed);
      this.addAdmittance(branch.from, ff.plus(ft).plus(tf));
      this.addAdmittance(branch.to, tt);
      const what = isMergedAway ? (isJumper(branch) ? 'of no impedance' : 'within one merged bus') : 'open at one end';
      this.notes.add(`A branch ${what} was taken out, and what it draws was added to its bus's shunt.`);
    } else if (branch.fromShunt ?? branch.toShunt) {
      for (const [bus, shunt] of [
        [branch.from, branch.fromShunt],
        [branch.to, branch.toShunt],
      ] as const) {
        if (shunt && inService) this.addAdmittance(bus, new Complex(shunt.gPu, shunt.bPu));
      }
      this.notes.add("The shunts at a branch's ends were moved to its buses, or left out if it is open.");
    }
  }
}

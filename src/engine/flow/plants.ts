import { type Grid, OFF, electricalBus } from '../network/topology';

/** The running units that regulate voltage from one electrical bus. Reactive powers are their sums, in pu. */
export interface Plant {
  bus: number;
  /** Indexes in the model's generators. */
  units: number[];
  isReference: boolean;
  /** The set point, and the bus that it is meant for. Where units disagree the last one listed decides. */
  vmPu: number;
  regulatedBus: number;
  storedQ: number;
  minQ: number;
  maxQ: number;
  /** Its weight among the plants that regulate one bus. */
  share: number;
}

export function findPlants(grid: Grid): Plant[] {
  const { generators, baseMva } = grid.network;
  const references = new Set(grid.islands.flatMap((island) => island.references));
  const unitsAt = new Map<number, number[]>();
  grid.generatorBus.forEach((bus, unit) => {
    if (bus === OFF || !(generators[unit].regulatesVoltage || references.has(bus))) return;
    unitsAt.set(bus, [...(unitsAt.get(bus) ?? []), unit]);
  });

  return [...unitsAt].map(([bus, units]) => {
    const members = units.map((unit) => generators[unit]);
    const sum = (mvar: (unit: (typeof members)[number]) => number) =>
      members.reduce((total, unit) => total + mvar(unit), 0) / baseMva;
    const lead = members[members.length - 1];
    const remote = lead.regulatedBus === undefined ? OFF : electricalBus(grid, lead.regulatedBus);
    const isCutOff = remote === OFF || grid.islandOf[remote] !== grid.islandOf[bus];
    return {
      bus,
      units,
      isReference: references.has(bus),
      vmPu: lead.vmPu,
      regulatedBus: isCutOff ? bus : remote,
      storedQ: sum((unit) => unit.qMvar),
      minQ: sum((unit) => unit.minMvar ?? -Infinity),
      maxQ: sum((unit) => unit.maxMvar ?? Infinity),
      share: lead.reactiveShare ?? 100,
    };
  });
}

// The load flow's rules for reactive limits, begun from the base case's limited plants instead of from none.
import { groupBy } from '../../groups';
import { POWER_TOLERANCE_PU, VOLTAGE_TOLERANCE_PU } from '../../flow/controls/outer-loop';
import type { FlowEquations } from '../../flow/equations';
import { type Plant, findPlants } from '../../flow/plants';
import { Complex } from '../../linear/complex';
import { type Island, OFF } from '../../network/topology';
import type { Journal } from './journal';
import type { Switchyard } from './switchyard';

/** A plant that has been released this often is hunting, and stays on its limit. */
const MOST_RELEASES = 3;

interface PlantState {
  readonly plant: Plant;
  /** 1 on the upper limit, -1 on the lower and 0 while regulating. */
  readonly side: number;
  /** Its part of the bus's schedule. */
  readonly q: number;
  readonly releases: number;
}

export class PlantLimits {
  private readonly base: PlantState[];
  /** In the order of `base`, with gaps for the plants that are gone; then the new ones. */
  private states: (PlantState | undefined)[];
  /** For each plant of the base case: its bus, and the band of Q beyond its schedule in which it needs no closer look. */
  private readonly buses: Int32Array;
  private readonly bands: Float64Array;
  /** The plants that regulate each bus. */
  private readonly partners: Map<number, Plant[]>;

  /** `equations` are at the solved base case, with its limited plants free. */
  constructor(
    private readonly equations: FlowEquations,
    private readonly journal: Journal,
    private readonly isRemote: boolean,
  ) {
    this.base = equations.plants.map((plant) => {
      const { bus, storedQ, minQ, maxQ } = plant;
      const nearerSide = Math.abs(maxQ - storedQ) < Math.abs(storedQ - minQ) ? 1 : -1;
      return { plant, side: equations.holdsMagnitude(bus) ? 0 : nearerSide, q: storedQ, releases: 0 };
    });
    this.states = this.base.slice();
    this.buses = Int32Array.from(equations.plants, ({ bus }) => bus);
    this.bands = Float64Array.from(
      this.base.flatMap(({ plant, side, q }) => (side === 0 ? [plant.minQ - q, plant.maxQ - q] : [NaN, NaN])),
    );
    this.partners = groupBy(equations.plants, (plant) => this.watchedBus(plant));
  }

  reset(): void {
    this.states = this.base.slice();
  }

  /** Returns the way back to the plants' present sides. It leaves the equations to the caller. */
  checkpoint(): () => void {
    const states = this.states.map((state) => (state?.releases ? { ...state, releases: 0 } : state));
    this.states = states.slice();
    return () => void (this.states = states.slice());
  }

  /** Forms the plants of some buses anew, from the units that still run there. They begin by regulating. */
  reform(buses: ReadonlySet<number>, islands: Island[], yard: Switchyard): void {
    if (buses.size === 0) return;
    const { grid, free } = this.equations;
    for (const bus of buses) {
      const k = this.buses.indexOf(bus);
      if (k < 0) continue;
      this.schedule(this.base[k], 0);
      this.states[k] = undefined;
    }

    const generatorBus = new Int32Array(grid.generatorBus.length).fill(OFF);
    for (const bus of buses) {
      for (const unit of yard.units.at(bus)) generatorBus[unit] = grid.generatorBus[unit];
      this.journal.set(free, 2 * bus, 1);
      this.journal.set(free, 2 * bus + 1, 1);
    }
    for (const plant of findPlants({ ...grid, generatorBus, islands })) {
      free.fill(0, 2 * plant.bus + (plant.isReference ? 0 : 1), 2 * plant.bus + 2);
      this.returnToSetPoint(plant);
      this.states.push({ plant, side: 0, q: plant.storedQ, releases: 0 });
    }
  }

  /** Switches the plants that are wrong by more than the `doubt` of the present voltages, and returns their buses. */
  check(doubtPu: number): number[] {
    const { states, base, buses, bands } = this;
    const moves: { k: number; state: PlantState; side: number }[] = [];
    for (let k = 0; k < states.length; k++) {
      const state = states[k];
      if (!state) continue;
      if (state === base[k]) {
        const extra = this.unscheduledQ(buses[k]);
        if (extra >= bands[2 * k] && extra <= bands[2 * k + 1]) continue;
      }
      const side = this.wantedSide(state, doubtPu);
      if (side !== state.side) moves.push({ k, state, side });
    }
    for (const { k, state, side } of moves) states[k] = this.schedule(state, side);
    return moves.map(({ state }) => state.plant.bus);
  }

  private wantedSide(state: PlantState, doubtPu: number): number {
    const { plant, side, q, releases } = state;
    if (side !== 0) return releases < MOST_RELEASES && this.wantsRelease(state, doubtPu) ? 0 : side;
    if (plant.isReference) return 0;
    const output = q + this.unscheduledQ(plant.bus);
    const margin = Math.max(POWER_TOLERANCE_PU, doubtPu);
    if (output > plant.maxQ + margin) return 1;
    return output < plant.minQ - margin ? -1 : 0;
  }

  private returnToSetPoint({ bus, vmPu }: Plant): void {
    const { vm, voltage } = this.equations;
    Complex.at(voltage, bus)
      .scaled(vmPu / vm[bus])
      .storeAt(voltage, bus);
    vm[bus] = vmPu;
  }

  private watchedBus(plant: Plant): number {
    return this.isRemote ? plant.regulatedBus : plant.bus;
  }

  private unscheduledQ(bus: number): number {
    const { power, scheduled, demand, vm } = this.equations;
    const at = 2 * bus + 1;
    return power[at] - scheduled[at] + (demand.current[at] + demand.impedance[at] * vm[bus]) * vm[bus];
  }

  private wantsRelease({ plant, side, q }: PlantState, doubtPu: number): boolean {
    if (plant.maxQ <= plant.minQ) return false;
    const watched = this.watchedBus(plant);
    const isRegulating = ({ bus }: Plant) => this.equations.holdsMagnitude(bus);
    const partner = this.isRemote ? this.partners.get(watched)?.find(isRegulating) : undefined;
    if (!partner) return side * (this.equations.vm[watched] - plant.vmPu) > VOLTAGE_TOLERANCE_PU + doubtPu / 10;
    // While a partner holds the voltage, what tells is whether this plant's share is back within its limit.
    const shareQ = ((partner.storedQ + this.unscheduledQ(partner.bus)) * plant.share) / partner.share;
    return side * (q - shareQ) > POWER_TOLERANCE_PU + doubtPu;
  }

  private schedule({ plant, q: before, releases }: PlantState, side: number): PlantState {
    const { scheduled, free } = this.equations;
    const at = 2 * plant.bus + 1;
    const q = [plant.minQ, plant.storedQ, plant.maxQ][side + 1];
    this.journal.set(scheduled, at, scheduled[at] + q - before);
    this.journal.set(free, at, Math.abs(side));
    if (side === 0 && this.watchedBus(plant) === plant.bus) this.returnToSetPoint(plant);
    return { plant, side, q, releases: side === 0 ? releases + 1 : releases };
  }
}

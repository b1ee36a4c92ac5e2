// A plant past a reactive limit gives up its voltage and stays on the limit. It takes the voltage back once that has
// crossed its set point, which shows that it no longer needs the limit. The reference is spared.
import { groupBy } from '../../groups';
import type { FlowEquations } from '../equations';
import type { Plant } from '../plants';
import { type Control, POWER_TOLERANCE_PU, VOLTAGE_TOLERANCE_PU } from './outer-loop';

/** A plant that has been released this often is hunting, and stays on its limit. */
const MOST_RELEASES = 3;
/** In a cautious round only plants within this share of the worst violation switch. */
const CAUTIOUS_SHARE = 0.7;

/** A plant's reactive output in the solution at hand. */
export function plantQ(equations: FlowEquations, { bus }: Plant, scheduledQ: number): number {
  return scheduledQ + equations.unscheduled(bus).im;
}

export const reactiveLimits: Control = (equations, { controls, isCautious }) => {
  const { vm, free, scheduled, grid } = equations;
  const isRemote = controls.includes('remote-voltage');
  const watchedBus = (plant: Plant) => (isRemote ? plant.regulatedBus : plant.bus);
  /** `side` is 1 on the upper limit, -1 on the lower and 0 while regulating. */
  const states = equations.plants.map((plant) => ({ plant, q: plant.storedQ, side: 0, releases: 0 }));
  type State = (typeof states)[number];
  const partners = groupBy(states, ({ plant }) => watchedBus(plant));
  const outputOf = ({ plant, q }: State) => plantQ(equations, plant, q);

  const excess = (state: State) => Math.max(outputOf(state) - state.plant.maxQ, state.plant.minQ - outputOf(state));

  function wantsRelease({ plant, side, q }: State): boolean {
    if (plant.maxQ <= plant.minQ) return false;
    const regulating = partners.get(watchedBus(plant))?.find((other) => other.side === 0);
    // While a partner holds the voltage, what tells is whether this plant's share is back within its limit.
    if (regulating)
      return side * (q - (outputOf(regulating) * plant.share) / regulating.plant.share) > POWER_TOLERANCE_PU;
    return side * (vm[watchedBus(plant)] - plant.vmPu) > VOLTAGE_TOLERANCE_PU;
  }

  function schedule(state: State, side: number): void {
    const { bus, minQ, maxQ, storedQ } = state.plant;
    const q = [minQ, storedQ, maxQ][side + 1];
    scheduled[2 * bus + 1] += q - state.q;
    free[2 * bus + 1] = Math.abs(side);
    Object.assign(state, { q, side });
  }

  return {
    check() {
      const regulating = states.filter(({ side, plant }) => side === 0 && !equations.holdsAngle(plant.bus));
      const worst = regulating.reduce((largest, state) => Math.max(largest, excess(state)), 0);
      const violating = regulating.filter(
        (state) => excess(state) > Math.max(POWER_TOLERANCE_PU, isCautious ? CAUTIOUS_SHARE * worst : 0),
      );
      const released = states.filter(
        (state) => state.side !== 0 && state.releases < MOST_RELEASES && wantsRelease(state),
      );

      for (const state of violating) schedule(state, outputOf(state) > state.plant.maxQ ? 1 : -1);
      for (const state of released) {
        schedule(state, 0);
        state.releases++;
        if (watchedBus(state.plant) === state.plant.bus) vm[state.plant.bus] = state.plant.vmPu;
      }
      return violating.length + released.length > 0;
    },

    decisions: () =>
      states
        .filter(({ side }) => side !== 0)
        .flatMap((state) =>
          state.plant.units.map((unit) => {
            const { id, qMvar, minMvar, maxMvar } = grid.network.generators[unit];
            const to = (state.side > 0 ? maxMvar : minMvar) ?? qMvar;
            return {
              element: id,
              quantity: 'qMvar',
              from: qMvar,
              to,
              outcome: wantsRelease(state) ? 'locked' : 'limited',
            };
          }),
        ),
  };
};

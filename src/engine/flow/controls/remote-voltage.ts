// Plants that regulate another bus, or share one. Each holds its own bus, at a set point that this loop moves by
// Newton's method until the regulated voltage is met and the reactive outputs stand in proportion to the shares.
import { groupBy } from '../../groups';
import { Complex } from '../../linear/complex';
import { minimiseResidual } from '../../linear/gmres';
import type { FlowEquations } from '../equations';
import type { Plant } from '../plants';
import { type Control, type Decision, VOLTAGE_TOLERANCE_PU } from './outer-loop';
import { plantQ } from './reactive-limits';
import { Response } from './response';

/** A plant's own voltage stays within these, however little it moves the bus that it regulates. */
const [LOWEST_PU, HIGHEST_PU] = [0.6, 1.4];
const LONGEST_MOVE_PU = 0.05;
/** dV at the regulated bus over dV at the plant. */
const LEAST_INFLUENCE = 1e-3;
const ROUNDS_TO_SETTLE = 10;

/** One equation for each plant, in pu of voltage: how far it is from met, and how a response changes that. */
interface Target {
  plant: Plant;
  error: number;
  change(response: Response): number;
}

function targetsOf(equations: FlowEquations, [lead, ...others]: Plant[]): Target[] {
  const perShare = (plant: Plant) => plantQ(equations, plant, plant.storedQ) / plant.share;
  const voltage: Target = {
    plant: lead,
    error: lead.vmPu - equations.vm[lead.regulatedBus],
    change: (response) => response.magnitude(lead.regulatedBus),
  };
  const sharing = others.map((plant): Target => {
    const scale = plant.share / Complex.at(equations.ybus.diagonal, plant.bus).abs;
    const gain = (response: Response, { bus, share }: Plant) => response.reactiveInjection(bus) / share;
    return {
      plant,
      error: scale * (perShare(lead) - perShare(plant)),
      change: (response) => scale * (gain(response, plant) - gain(response, lead)),
    };
  });
  return [voltage, ...sharing];
}

export const remoteVoltage: Control = (equations) => {
  const { vm, grid } = equations;
  const references = new Set(equations.plants.filter((plant) => plant.isReference).map(({ bus }) => bus));
  const groups = [...groupBy(equations.plants, (plant) => plant.regulatedBus)]
    .filter(([bus, plants]) => !references.has(bus) && plants.some((plant) => plant.bus !== bus))
    // The plant on the regulated bus, if there is one, leads.
    .map(([bus, plants]) =>
      plants.filter((plant) => !plant.isReference).sort((a, b) => +(b.bus === bus) - +(a.bus === bus)),
    );
  const outOfRange = new Set<Plant>();
  const isRegulating = (plant: Plant) =>
    equations.holdsMagnitude(plant.bus) && !equations.holdsAngle(plant.bus) && !outOfRange.has(plant);

  const targets = () =>
    groups
      .map((plants) => plants.filter(isRegulating))
      .flatMap((plants) => (plants.length > 0 ? targetsOf(equations, plants) : []));
  let rounds = 0;

  /** Behind another held bus, a plant cannot move the bus that it is meant to regulate. */
  function dropPowerless(response: Response): void {
    for (const plant of groups.flat().filter(isRegulating)) {
      response.solve(() => response.raiseSetPoint(plant.bus, 1));
      if (response.magnitude(plant.regulatedBus) < LEAST_INFLUENCE) outOfRange.add(plant);
    }
  }

  function move(targets: Target[], response: Response): void {
    const respondTo = (moves: Float64Array) =>
      response.solve(() => targets.forEach(({ plant }, k) => response.raiseSetPoint(plant.bus, moves[k])));
    const effect = (moves: Float64Array) => {
      respondTo(moves);
      return Float64Array.from(targets, (target) => target.change(response));
    };
    const moves = minimiseResidual(
      effect,
      Float64Array.from(targets, ({ error }) => error),
      1e-4,
    );
    const shortened = moves.map((wanted, k) => {
      const { plant } = targets[k];
      const reached = vm[plant.bus] + Math.max(-LONGEST_MOVE_PU, Math.min(LONGEST_MOVE_PU, wanted));
      if (reached < LOWEST_PU || reached > HIGHEST_PU) outOfRange.add(plant);
      return Math.max(LOWEST_PU, Math.min(HIGHEST_PU, reached)) - vm[plant.bus];
    });
    respondTo(shortened);
    response.apply();
  }

  return {
    initialise() {
      // The set point is meant for another bus; the plant's stored voltage is the better start.
      for (const { bus, regulatedBus } of groups.flat()) {
        const stored = grid.network.buses[grid.modelBus[bus]].vmPu;
        if (bus !== regulatedBus && stored > LOWEST_PU && stored < HIGHEST_PU) vm[bus] = stored;
      }
    },

    check() {
      const response = targets().some(({ error }) => Math.abs(error) > VOLTAGE_TOLERANCE_PU) && Response.of(equations);
      if (!response) return false;
      if (rounds++ % ROUNDS_TO_SETTLE === 0) dropPowerless(response);
      move(targets(), response);
      return true;
    },

    decisions: () =>
      groups.flat().flatMap((plant) =>
        plant.units.map((unit): Decision => ({
          element: grid.network.generators[unit].id,
          quantity: 'terminalVmPu',
          from: grid.network.buses[grid.modelBus[plant.bus]].vmPu,
          to: vm[plant.bus],
          outcome: isRegulating(plant) ? 'regulating' : 'limited',
        })),
      ),
  };
};

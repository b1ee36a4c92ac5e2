// Tap changers that hold a voltage, and phase shifters that hold a flow.
import { groupBy } from '../../groups';
import { branchTwoPort } from '../../network/admittance';
import { type TapRange, ratioRange, shiftRange, valueAtPosition } from '../../network/taps';
import { OFF, electricalBus } from '../../network/topology';
import type { FlowEquations } from '../equations';
import { type Control, type Decision } from './outer-loop';
import { type Band, type SteppedDevice, steppingLoop, voltageBand } from './stepping';

const NUDGE = 1e-6;

/** `isOwnFlow`: the band is the flow through this very branch, which a step moves directly. */
function tapDevice(
  equations: FlowEquations,
  index: number,
  range: TapRange,
  band: Band,
  isOwnFlow: boolean,
): SteppedDevice {
  const { moves } = range;
  return {
    element: equations.branch(index).id,
    quantity: moves,
    band,
    settings: Array.from({ length: range.positions }, (_, k) => valueAtPosition(range, k + 1)),
    setting: () => equations.branch(index)[moves],
    set: (setting) => equations.moveTap(index, { [moves]: setting }),
    disturb(response) {
      const branch = equations.branch(index);
      const nudged = equations.branchPowers(index, { ...branch, [moves]: branch[moves] + NUDGE });
      const [from, to] = equations.branchPowers(index).map((power, end) => power.minus(nudged[end]).scaled(1 / NUDGE));
      response.inject(equations.grid.branchFrom[index], from);
      response.inject(equations.grid.branchTo[index], to);
      return isOwnFlow ? -from.re : 0;
    },
  };
}

/** The tap changers in service whose regulated bus is on their island. */
function regulatingTaps({ grid }: FlowEquations) {
  return grid.network.branches.flatMap((branch, index) => {
    const [control, range] = [branch.transformer?.tapChanger?.control, ratioRange(branch)];
    if (!control || !range || grid.links.ofBranch[index] === OFF) return [];
    const bus = electricalBus(grid, control.bus);
    return bus !== OFF && grid.islandOf[bus] === grid.islandOf[grid.branchFrom[index]]
      ? [{ index, range, control, bus }]
      : [];
  });
}

export const taps: Control = (equations) =>
  steppingLoop(
    equations,
    regulatingTaps(equations).map(({ index, range, control, bus }) =>
      tapDevice(equations, index, range, voltageBand(equations, bus, control), false),
    ),
  );

export const phaseShifters: Control = (equations) => {
  const { grid } = equations;
  const devices = grid.network.branches.flatMap((branch, index) => {
    const [control, range] = [branch.transformer?.phaseShifter?.control, shiftRange(branch)];
    if (!control || !range || grid.links.ofBranch[index] === OFF) return [];
    const [from, to] = [grid.branchFrom[index], grid.branchTo[index]];
    const band: Band = {
      key: branch.id,
      min: control.minMw / grid.network.baseMva,
      max: control.maxMw / grid.network.baseMva,
      measure: () => equations.branchPowers(index)[0].re,
      change(response) {
        const { ff, ft } = branchTwoPort(grid, index, equations.branch(index));
        return response.term(from, ff, from).re + response.term(from, ft, to).re;
      },
    };
    return [tapDevice(equations, index, range, band, true)];
  });
  return steppingLoop(equations, devices);
};

/** Ratios as unknowns of the current-injection Jacobian, aiming at mid-band. This loop only stops them at their limits. */
export const continuousTaps: Control = (equations) => {
  const regulating = regulatingTaps(equations).filter(({ bus }) => !equations.holdsMagnitude(bus));
  const limited = new Set<number>();
  const hold = () => {
    const groups = groupBy(
      regulating.filter(({ index }) => !limited.has(index)),
      ({ bus }) => bus,
    );
    equations.heldTaps = [...groups].map(([bus, members]) => ({
      bus,
      branches: members.map(({ index }) => index),
      vmPu: (members[0].control.minVmPu + members[0].control.maxVmPu) / 2,
    }));
  };

  return {
    initialise: hold,
    check() {
      const known = limited.size;
      for (const { index, range } of regulating) {
        const { ratio } = equations.branch(index);
        const allowed = Math.max(range.min, Math.min(valueAtPosition(range, range.positions), ratio));
        if (allowed === ratio) continue;
        equations.moveTap(index, { ratio: allowed });
        limited.add(index);
      }
      hold();
      return limited.size > known;
    },
    decisions: () =>
      regulating.map(({ index }): Decision => {
        const { id, ratio } = equations.grid.network.branches[index];
        const outcome = limited.has(index) ? 'limited' : 'regulating';
        return { element: id, quantity: 'ratio', from: ratio, to: equations.branch(index).ratio, outcome };
      }),
  };
};

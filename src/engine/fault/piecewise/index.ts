// Named faults in detail: as they strike, and again after each breaker has opened.
import { applyActions } from '../../network/actions';
import { OFF } from '../../network/topology';
import { circuitMaker } from '../circuit/circuit';
import { layOut } from '../circuit/layout';
import { Wiring } from '../circuit/wiring';
import { NOTHING } from '../components';
import type { Basis } from '../equipment/basis';
import type { Equipment } from '../equipment/equipment';
import type { Scenario } from '../options';
import type { Step } from '../result';
import { FaultedState } from './faulted-state';
import { solvePieces } from './piecewise';
import { placeFaults } from './placement';

export type StepReport = () => Step;

/** The sources keep the voltages behind their impedances that they had before the fault, whatever has opened. */
function prepareStep(basis: Basis, { faults, openings }: Scenario) {
  const actions = openings.map((opening) => ({ type: 'open' as const, ...opening }));
  const wiring = new Wiring(basis, applyActions(basis.grid.network, actions));
  const placed = placeFaults(wiring, faults);
  const layout = layOut(wiring);
  const nodesOf = (points: number[]) => points.map((point) => (point === OFF ? OFF : layout.nodeOfPoint[point]));

  // A fault on what is dead draws nothing, and a break between buses that are joined anyway changes nothing.
  const live = placed.filter(({ points }) => {
    const [first, second] = nodesOf(points);
    return first !== OFF && first !== second;
  });
  const pieces = live.map((fault) => fault.piece(nodesOf(fault.points)));
  const faulted = nodesOf(live.find(({ bridge }) => bridge === undefined)?.points ?? []).at(0);

  return (equipment: Equipment): StepReport => {
    const circuit = circuitMaker(layout)(equipment);
    const solution = solvePieces(circuit, pieces, faulted);
    const drawing = placed.map((fault) => ({
      ...fault,
      drawn: live.includes(fault) ? solution.drawn[live.indexOf(fault)] : NOTHING,
    }));
    return () => ({ opened: openings.at(-1), ...new FaultedState(circuit, solution, drawing).report() });
  };
}

export function prepareSteps(basis: Basis, { faults, openings }: Scenario) {
  if (faults.length === 0) return [];
  return Array.from({ length: openings.length + 1 }, (_, count) =>
    prepareStep(basis, { faults, openings: openings.slice(0, count) }),
  );
}

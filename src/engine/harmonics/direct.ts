// The direct solution: the load flow, and then Y(h)·V = I at each order, with the currents that the devices draw
// from a sinusoidal voltage.
import { Complex } from '../linear/complex';
import { applied } from '../lines/matrix';
import type { Progress } from '../study';
import type { Element, PhaseModel } from '../three-phase/model';
import { type NewtonSettings, type PhaseSolution, solvePhases } from '../three-phase/newton';
import { NodalSystem } from '../three-phase/nodal-system';
import { addPortCurrent, portVoltage, voltageAt } from '../three-phase/ports';
import { factorAt } from './passive-network';

/** By order and the element's node. */
function givenCurrents(
  element: Element,
  orders: readonly number[],
  voltages: Complex[],
  fundamental: Complex[],
): Complex[][] {
  const { nodes, emission, nonlinear = [] } = element;
  const currents = orders.map((order) => emission?.currents(order, fundamental) ?? nodes.map(() => Complex.ZERO));
  const whole = orders.filter(Number.isInteger);
  for (const branch of nonlinear) {
    const sinusoid = whole.map((order) => (order === 1 ? portVoltage(branch.port, voltages) : Complex.ZERO));
    branch
      .respond(sinusoid, whole)
      .currents.forEach((current, h) => addPortCurrent(currents[h], nodes, branch.port, current));
  }
  return currents;
}

export function solveDirectly(
  model: PhaseModel,
  orders: readonly number[],
  settings: NewtonSettings,
  progress?: Progress,
): PhaseSolution {
  const { elements } = model;
  const solution = { ...solvePhases(model, [1], settings), orders };
  const given = elements.map((element, k) =>
    givenCurrents(element, orders, solution.voltages[0], solution.currents[k][0]),
  );
  const system = new NodalSystem(model);
  for (let harmonic = 1; harmonic < orders.length; harmonic++) {
    progress?.(harmonic, orders.length);
    const stamps = elements.map((element) => [element.nodes, element.admittance?.(orders[harmonic])] as const);
    factorAt(system, orders[harmonic], stamps);
    const voltages = system.solve(
      elements.map(({ nodes }, k) => [nodes, given[k][harmonic].map((drawn) => drawn.scaled(-1))]),
    );
    solution.voltages.push(voltages);
    stamps.forEach(([nodes, admittance], k) => {
      const passive =
        admittance &&
        applied(
          admittance,
          nodes.map((node) => voltageAt(voltages, node)),
        );
      solution.currents[k].push(given[k][harmonic].map((drawn, at) => (passive ? drawn.plus(passive[at]) : drawn)));
    });
  }
  return solution;
}

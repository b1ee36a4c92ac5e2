// From the islands' unknowns to the model's equipment.
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import type { Branch } from '../network/network';
import { nearestPosition, tapRange } from '../network/taps';
import { OFF } from '../network/topology';
import type { EstimatedState } from './estimated-network';
import type { Fit } from './fit';
import { expectedDraw, splitDraw } from './injectors';
import type { IslandEstimate } from './island-estimate';
import type { TapEstimate } from './memory';
import { movingPart } from './settings';
import type { Terminal } from './terminals';

function voltageAt({ problem: { model, equations } }: IslandEstimate, bus: number) {
  const at = equations.offset(model.node(bus));
  return { vmPu: equations.state[at + 1], vaDeg: equations.state[at] / RADIANS_PER_DEGREE };
}

function storeDraw(state: EstimatedState, { list, index, end }: Terminal, { re, im }: Complex): void {
  if (list === 'loads') state.loads[index] = { pMw: re, qMvar: im };
  else if (list === 'generators') state.generators[index] = { pMw: -re, qMvar: -im };
  else
    Object.assign(state.dcLines[index], end === 'from' ? { pFromMw: re, qFromMvar: im } : { pToMw: re, qToMvar: im });
}

/** An island with no solution stays as it was stored. */
function storeInjectors(state: EstimatedState, island: IslandEstimate): void {
  const { model, equations } = island.problem;
  const { network } = model.metering.grid;
  for (const { members, quantity } of model.groups) {
    const { vmPu } = voltageAt(island, members[0].bus);
    const draws = island.isSolved
      ? splitDraw(network, members, Complex.at(equations.values, quantity).scaled(network.baseMva), vmPu)
      : members.map((member) => expectedDraw(network, member, vmPu));
    members.forEach((member, k) => storeDraw(state, member, draws[k]));
  }
}

function tapEstimate(branch: Branch, estimated: number, sigma: number, threshold: number): TapEstimate {
  const [moves, range] = [movingPart(branch), tapRange(branch)];
  const reported = branch[moves];
  const differs = Math.abs(estimated - reported) > Math.max(threshold * sigma, (range?.step ?? 0) / 2);
  const positions = range && {
    reportedPosition: nearestPosition(range, reported),
    estimatedPosition: nearestPosition(range, estimated),
  };
  return { id: branch.id, moves, reported, estimated, sigma, ...positions, differs };
}

function storeSettings(state: EstimatedState, island: IslandEstimate, threshold: number): void {
  const { model, equations } = island.problem;
  const { network, shuntBus } = model.metering.grid;
  for (const { list, index, node } of model.settings) {
    const setting = equations.state[equations.offset(node)];
    if (list === 'shunts') {
      state.shunts[index] = { pMw: 0, qMvar: setting * network.baseMva * voltageAt(island, shuntBus[index]).vmPu ** 2 };
    } else if (island.isSolved) {
      const sigma = Math.sqrt(island.variances[2 * model.own(node)]);
      state.taps.push(tapEstimate(network.branches[index], setting, sigma, threshold));
    }
  }
}

export function fittedState({ grid, islands }: Fit, threshold: number): EstimatedState {
  const { generators, loads, shunts, dcLines } = grid.network;
  const none = () => ({ pMw: 0, qMvar: 0 });
  const state: EstimatedState = {
    buses: Array.from(grid.busOf, (bus) =>
      bus === OFF ? { vmPu: 0, vaDeg: 0 } : voltageAt(islands[grid.islandOf[bus]], bus),
    ),
    generators: generators.map(none),
    loads: loads.map(none),
    shunts: shunts.map(none),
    dcLines: dcLines.map(() => ({ pFromMw: 0, qFromMvar: 0, pToMw: 0, qToMvar: 0 })),
    taps: [],
  };
  for (const island of islands) {
    storeInjectors(state, island);
    storeSettings(state, island, threshold);
  }
  return state;
}

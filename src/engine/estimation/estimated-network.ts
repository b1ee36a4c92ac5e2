// The network at its estimated state: what every other study starts from.
import { type Action, applyActions } from '../network/actions';
import { loadAt } from '../network/demand';
import { indexById, inheritIndex } from '../network/elements';
import type { Generator, Load, Network, Shunt } from '../network/network';
import type { Switching, TapEstimate } from './memory';
import type { EstimateResult } from './result';

interface Power {
  pMw: number;
  qMvar: number;
}

/** The part of a result that sets the operating point. Lists are in the model's order. */
export interface EstimatedState {
  buses: { vmPu: number; vaDeg: number }[];
  generators: Power[];
  loads: Power[];
  shunts: Power[];
  dcLines: Omit<EstimateResult['dcLines'][number], 'id'>[];
  taps: TapEstimate[];
}

export function withSwitchings(network: Network, switchings: readonly Switching[]): Network {
  const actions = switchings.map(({ element, closed, end }): Action => ({
    type: closed ? 'close' : 'open',
    element,
    end,
  }));
  return applyActions(network, actions);
}

export function withTaps(network: Network, taps: readonly TapEstimate[]): Network {
  const actions = taps.map(({ id, moves, estimated }): Action => ({
    type: 'set-tap',
    element: id,
    [moves]: estimated,
  }));
  return applyActions(network, actions);
}

/** A load is stored as at 1 pu. */
function restatedLoad(load: Load, { pMw, qMvar }: Power, vmPu: number): Load {
  const factors = loadAt({ ...load, pMw: 1, qMvar: 1 }, vmPu);
  return { ...load, pMw: pMw / (factors.re || 1), qMvar: qMvar / (factors.im || 1) };
}

/** What is open or dead keeps its stored power, which is then what it would take or give. */
export function withEstimate(network: Network, state: EstimatedState): Network {
  const busIndex = indexById(network.buses);
  const vmAt = (bus: string) => state.buses[busIndex.get(bus) ?? 0].vmPu;
  const heldVm = (bus: string, regulatedBus = bus) => vmAt(regulatedBus) || vmAt(bus);
  const restate = <Element extends Generator | Load | Shunt>(
    list: Element[],
    live: (e: Element, k: number) => Element,
  ) => {
    const restated = list.map((element, k) => (element.closed && vmAt(element.bus) > 0 ? live(element, k) : element));
    return inheritIndex(restated, list);
  };

  const buses = network.buses.map((bus, k) => {
    const { vmPu, vaDeg } = state.buses[k];
    return { ...bus, vmPu, vaDeg: vmPu > 0 ? vaDeg : bus.vaDeg };
  });
  const generators = restate(network.generators, (unit, k) => {
    const { pMw, qMvar } = state.generators[k];
    return { ...unit, pMw, qMvar, vmPu: heldVm(unit.bus, unit.regulatedBus) };
  });
  const shunts = restate(network.shunts, (shunt, k) => {
    const { compensator } = shunt;
    if (!compensator) return shunt;
    const { qMvar } = state.shunts[k];
    const vmPu = heldVm(shunt.bus, compensator.regulatedBus) + (compensator.slopePu * qMvar) / network.baseMva;
    return { ...shunt, bMvar: qMvar / vmAt(shunt.bus) ** 2, compensator: { ...compensator, vmPu } };
  });
  const loads = restate(network.loads, (load, k) => restatedLoad(load, state.loads[k], vmAt(load.bus)));
  const dcLines = network.dcLines.map((line, k) =>
    line.closed && vmAt(line.from) > 0 && vmAt(line.to) > 0 ? { ...line, ...state.dcLines[k] } : line,
  );
  return withTaps(
    { ...network, buses: inheritIndex(buses, network.buses), generators, loads, shunts, dcLines },
    state.taps,
  );
}

/**
 * The network that an estimate was made of, with the estimate stored in it: voltages, loads, outputs, set points,
 * taps and corrected breakers. Its load flow is the estimate.
 */
export function estimatedNetwork(network: Network, result: EstimateResult): Network {
  const corrections = result.topologyErrors.filter(({ corrected }) => corrected);
  return withEstimate(withSwitchings(network, corrections), result);
}

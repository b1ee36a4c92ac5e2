// From the true state to what the devices put on the wire.
import { type RandomGenerator, xoroshiro128plus } from 'pure-rand';

import { type ElementList, requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { nearestPosition, tapRange } from '../../engine/network/taps';
import type { Observation } from '../../engine/simulator/observation';
import { isSetPoint, type Point, QUANTITIES } from '../../telemetry/point';

/** NaN for a point that reads nothing. */
type Sensor = (state: Observation) => number;

function busSensor({ quantity }: Point, index: number, model: Network): Sensor {
  const vmPu: Sensor = (state) => state.flows.buses[index].vmPu;
  if (quantity === 'voltage-pu') return vmPu;
  if (quantity === 'voltage-kv') return (state) => vmPu(state) * model.buses[index].baseKv;
  return (state) => state.frequenciesHz[index];
}

/** A bus that is isolated shows as all its breakers open. */
function breakerSensor(
  { end = 'from', quantity }: Point,
  list: Exclude<ElementList, 'buses'>,
  index: number,
  model: Network,
): Sensor {
  const element = model[list][index];
  const buses = 'bus' in element ? [element.bus] : list === 'branches' ? [element[end]] : [element.from, element.to];
  const busIndexes = buses.map((bus) => requireElement(model, bus, ['buses']).index);
  return ({ network }) => {
    const now = network[list][index];
    const isClosed =
      ('closed' in now ? now.closed : now[`${end}Closed`]) && busIndexes.every((k) => !network.buses[k].isolated);
    return Number(isClosed) + (quantity === 'double-status' ? 1 : 0);
  };
}

function powerSensor({ end, quantity }: Point, list: ElementList, index: number, model: Network): Sensor {
  if (list === 'generators' || list === 'loads') {
    const field = quantity === 'mw' ? 'pMw' : 'qMvar';
    return (state) => state.flows[list][index][field];
  }
  const field = quantity === 'mw' ? (end === 'from' ? 'pFromMw' : 'pToMw') : end === 'from' ? 'qFromMvar' : 'qToMvar';
  if (list === 'branches') return (state) => state.flows[list][index][field];
  const terminals = [model.dcLines[index].from, model.dcLines[index].to].map((bus) => voltageSensor(bus, model));
  return (state) => {
    const line = state.network.dcLines[index];
    return line.closed ? line[field] * Math.sign(terminals[0](state) * terminals[1](state)) : 0;
  };
}

function voltageSensor(bus: string, model: Network): Sensor {
  const { index } = requireElement(model, bus, ['buses']);
  return (state) => state.flows.buses[index].vmPu;
}

function shuntSensor(index: number, model: Network): Sensor {
  const vmPu = voltageSensor(model.shunts[index].bus, model);
  return (state) => {
    const { compensator, bMvar } = state.network.shunts[index];
    const qMvar = state.flows.shunts[index].qMvar;
    return compensator && qMvar ? qMvar / vmPu(state) ** 2 : bMvar;
  };
}

function tapSensor(index: number): Sensor {
  return ({ network }) => {
    const branch = network.branches[index];
    const range = tapRange(branch);
    return range ? nearestPosition(range, branch[range.moves]) : NaN;
  };
}

function sensorOf(point: Point, model: Network): Sensor {
  const { element, quantity } = point;
  const { list, index } = requireElement(model, element, QUANTITIES[quantity].of);
  if (isSetPoint(quantity)) return () => NaN;
  if (list === 'buses') return busSensor(point, index, model);
  if (quantity === 'mw' || quantity === 'mvar') return powerSensor(point, list, index, model);
  if (quantity === 'shunt-mvar') return shuntSensor(index, model);
  return quantity === 'tap' ? tapSensor(index) : breakerSensor(point, list, index, model);
}

/** The meters of a generated point list. */
export class Meters {
  private readonly sensors: Sensor[];
  private readonly random: RandomGenerator;
  /** In standard deviations of each meter. */
  private readonly fixedErrors: number[];
  private readonly freshShare: number;

  /** `fixedShare` of each meter's standard deviation is drawn once, and the rest afresh at each scan. */
  constructor(
    private readonly points: readonly Point[],
    model: Network,
    seed: number,
    fixedShare = 0,
  ) {
    this.sensors = points.map((point) => sensorOf(point, model));
    this.random = xoroshiro128plus(seed);
    this.fixedErrors = points.map(() => fixedShare && fixedShare * this.normal());
    this.freshShare = Math.sqrt(1 - fixedShare ** 2);
  }

  /** A raw value for each point, with a normal error of its accuracy. What is dead reads exactly zero. */
  read(state: Observation): Float64Array {
    const readings = new Float64Array(this.points.length);
    this.points.forEach(({ accuracy }, k) => {
      const truth = this.sensors[k](state);
      const isExact = accuracy === undefined || truth === 0;
      readings[k] = isExact ? truth : truth + accuracy * (this.fixedErrors[k] + this.freshShare * this.normal());
    });
    return readings;
  }

  /** Box and Muller's transform. */
  private normal(): number {
    const uniform = () => ((this.random.unsafeNext() >>> 0) + 0.5) / 2 ** 32;
    return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  }
}

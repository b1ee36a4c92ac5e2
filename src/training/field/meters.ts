// From the true state to what the devices put on the wire.
import { type RandomGenerator, xoroshiro128plus } from 'pure-rand';

import { type ElementList, indexById, requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { nearestPosition, tapRange } from '../../engine/network/taps';
import { isSetPoint, type Point, QUANTITIES } from '../../telemetry/point';
import type { TrueState } from './plant';

/** NaN where the plant has no answer. */
type Sensor = (state: TrueState) => number;

/** By position while the whole grid is solved, which spares a look-up for every meter. */
function solved<List extends keyof TrueState['flows']>({ flows }: TrueState, list: List, index: number, id: string) {
  const items: readonly TrueState['flows'][List][number][] = flows[list];
  return items.at(items.at(index)?.id === id ? index : (indexById(items).get(id) ?? items.length));
}

function busSensor({ element, quantity }: Point, index: number, model: Network): Sensor {
  const vmPu: Sensor = (state) => solved(state, 'buses', index, element)?.vmPu ?? NaN;
  if (quantity === 'voltage-pu') return vmPu;
  if (quantity === 'voltage-kv') return (state) => vmPu(state) * model.buses[index].baseKv;
  return (state) => Math.sign(vmPu(state)) * (state.frequenciesHz?.[index] ?? model.frequencyHz);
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

function powerSensor({ element, end, quantity }: Point, list: ElementList, index: number, model: Network): Sensor {
  if (list === 'generators' || list === 'loads') {
    const field = quantity === 'mw' ? 'pMw' : 'qMvar';
    return (state) => solved(state, list, index, element)?.[field] ?? NaN;
  }
  const field = quantity === 'mw' ? (end === 'from' ? 'pFromMw' : 'pToMw') : end === 'from' ? 'qFromMvar' : 'qToMvar';
  if (list === 'branches') return (state) => solved(state, list, index, element)?.[field] ?? NaN;
  const terminals = [model.dcLines[index].from, model.dcLines[index].to].map((bus) => voltageSensor(bus, model));
  return (state) => {
    const line = state.network.dcLines[index];
    return line.closed ? line[field] * Math.sign(terminals[0](state) * terminals[1](state)) : 0;
  };
}

function voltageSensor(bus: string, model: Network): Sensor {
  const { index } = requireElement(model, bus, ['buses']);
  return (state) => solved(state, 'buses', index, bus)?.vmPu ?? NaN;
}

function shuntSensor({ element }: Point, index: number, model: Network): Sensor {
  const vmPu = voltageSensor(model.shunts[index].bus, model);
  return (state) => {
    const { compensator, bMvar } = state.network.shunts[index];
    const qMvar = solved(state, 'shunts', index, element)?.qMvar;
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
  if (quantity === 'shunt-mvar') return shuntSensor(point, index, model);
  return quantity === 'tap' ? tapSensor(index) : breakerSensor(point, list, index, model);
}

/** The meters of a generated point list. */
export class Meters {
  private readonly sensors: Sensor[];
  private readonly random: RandomGenerator;

  constructor(
    private readonly points: readonly Point[],
    model: Network,
    seed: number,
  ) {
    this.sensors = points.map((point) => sensorOf(point, model));
    this.random = xoroshiro128plus(seed);
  }

  /** A raw value for each point, with a normal error of its accuracy. What is dead reads exactly zero. */
  read(state: TrueState): Float64Array {
    const readings = new Float64Array(this.points.length);
    this.points.forEach(({ accuracy }, k) => {
      const truth = this.sensors[k](state);
      readings[k] = accuracy === undefined || truth === 0 ? truth : truth + accuracy * this.normal();
    });
    return readings;
  }

  /** Box and Muller's transform. */
  private normal(): number {
    const uniform = () => ((this.random.unsafeNext() >>> 0) + 0.5) / 2 ** 32;
    return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  }
}

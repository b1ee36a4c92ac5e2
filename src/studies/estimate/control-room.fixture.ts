// The demo grid behind the simulated field's meters, and the estimate run on them cycle after cycle.
import { join } from 'node:path';

import { xoroshiro128plus } from 'pure-rand';

import { estimatedNetwork, runEstimate } from '../../engine/estimation';
import { applyActions } from '../../engine/network/actions';
import { byId } from '../../engine/network/network.fixture';
import { loadCase } from '../../formats/read-case';
import { Meters } from '../../training/field/meters';
import { SteadyPlant } from '../../training/field/steady-plant.fixture';
import { generatePoints } from '../../training/field/wiring';
import { readingsOf } from '../pool/readings';
import { study } from '.';

const demoGrid = loadCase(join(__dirname, '../../../config/demo-grid.json')).network;
export const points = generatePoints(demoGrid).filter(({ writable }) => !writable);

export const isAnalogue = ({ quantity }) => /^(mw|mvar|voltage)/.test(quantity);
export const isBreaker = ({ quantity }) => /status/.test(quantity);
export const pointAt = (element, quantity, end = undefined) =>
  points.find((point) => point.element === element && point.quantity === quantity && point.end === end);

export function chance(seed) {
  const generator = xoroshiro128plus(seed);
  return () => (generator.unsafeNext() >>> 0) / 2 ** 32;
}

const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

export class ControlRoom {
  truth;
  result;
  reported;
  measurements;
  /** The findings that would raise an alarm. */
  alarms;
  private timeMs = new Date(2026, 0, 15, 11).getTime();
  private readonly plant = new SteadyPlant(demoGrid, this.timeMs);
  private readonly meters;

  constructor(
    seed = 1,
    private readonly options = {},
  ) {
    this.meters = new Meters(points, demoGrid, seed);
  }

  act(action) {
    this.plant.act(action);
  }

  /** Each point's value two seconds on. */
  scan() {
    this.truth = this.plant.advance((this.timeMs += 2000));
    const raw = this.meters.read(this.truth);
    return raw.map((value, k) => (points[k].quantity === 'double-status' ? value - 1 : value));
  }

  /** One estimate. `tamper` gives what arrives in place of a point's value: NaN for nothing. */
  cycle(tamper = undefined) {
    const values = this.scan().map((value, k) => tamper?.(points[k], value, k) ?? value);
    const { actions, measurements } = readingsOf(demoGrid, points, values);
    this.reported = applyActions(demoGrid, actions);
    this.measurements = measurements;
    const realtime = JSON.parse(JSON.stringify(study.realtime.options({ estimate: this.result }, this.reported)));
    this.result = runEstimate(this.reported, { ...realtime, ...this.options, measurements });
    this.alarms = study.findings(this.result, this.reported).filter(({ excess = 1 }) => excess > 0);
    return this.result;
  }

  cycles(count, tamper = undefined) {
    return Array.from({ length: count }, () => this.cycle(tamper)).at(-1);
  }

  get estimated() {
    return estimatedNetwork(this.reported, this.result);
  }

  /** Against the truth, in the meters' σ, outside the areas in doubt: at the meters that arrived, and at all voltages. */
  get errors() {
    const doubted = new Set(this.result.doubts.flatMap(({ buses }) => buses));
    const elements = byId([...demoGrid.branches, ...demoGrid.generators, ...demoGrid.loads]);
    const isTrusted = ({ element }) => {
      const { bus = element, from = bus, to = bus } = elements[element] ?? {};
      return !doubted.has(from) && !doubted.has(to);
    };
    const [estimated, actual] = [this.result, this.truth.flows].map(valueReader);
    const errorsAt = (some) =>
      some.filter(isTrusted).map((point) => (estimated(point) - actual(point)) / point.accuracy);
    const arrived = byId(this.measurements);
    const errors = errorsAt(points.filter(({ id }) => id in arrived));
    const voltages = errorsAt(points.filter(({ quantity }) => quantity === 'voltage-kv'));
    return { count: errors.length, typical: rootMeanSquare(errors), voltage: rootMeanSquare(voltages) };
  }
}

function valueReader({ buses, branches, generators, loads }) {
  const [rows, model] = [byId([...buses, ...branches, ...generators, ...loads]), byId(demoGrid.buses)];
  return ({ element, quantity, end }) => {
    if (quantity === 'voltage-kv') return rows[element].vmPu * model[element].baseKv;
    const place = { from: 'From', to: 'To' }[end] ?? '';
    return rows[element][quantity === 'mw' ? `p${place}Mw` : `q${place}Mvar`];
  };
}

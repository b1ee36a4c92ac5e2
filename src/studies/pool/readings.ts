// From the values of a point list to what the estimator takes: the state of the switchgear, and measurements.
import type { Measurement } from '../../engine/estimation/measurement';
import type { Action } from '../../engine/network/actions';
import { requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { tapRange } from '../../engine/network/taps';
import type { Readings } from '../../state/records/snapshot';
import { isStatus, type Point } from '../../telemetry/point';

/** The standard deviation of a meter with no stated accuracy: a fixed part in its unit, and a share of its reading. */
const ASSUMED_SIGMA: Record<Measurement['kind'], [fixed: number, share: number]> = {
  v: [0.004, 0],
  p: [1, 0.01],
  q: [1, 0.01],
  i: [5, 0.01],
  angle: [0.05, 0],
};

function actionsOf(network: Network, { element, end, quantity }: Point, value: number): Action[] {
  if (isStatus(quantity)) {
    const isBranch = requireElement(network, element).list === 'branches';
    return [{ type: value === 0 ? 'open' : 'close', element, end: isBranch ? end : undefined }];
  }
  if (quantity === 'shunt-mvar') return [{ type: 'set-shunt', element, bMvar: value }];
  if (quantity !== 'tap') return [];
  const positions = tapRange(network.branches[requireElement(network, element).index])?.positions ?? 0;
  const position = Math.round(value);
  return position >= 1 && position <= positions ? [{ type: 'set-tap', element, position }] : [];
}

function measurementsOf(network: Network, point: Point, value: number): Measurement[] {
  const { id, element, end, quantity, accuracy } = point;
  const measure = (kind: Measurement['kind'], unit = 1) => {
    const [fixed, share] = ASSUMED_SIGMA[kind];
    const sigma = accuracy ? accuracy / unit : fixed + share * Math.abs(value / unit);
    return [{ id, kind, element, end, value: value / unit, sigma }];
  };
  switch (quantity) {
    case 'voltage-pu':
      return measure('v');
    case 'voltage-kv': {
      const { baseKv } = network.buses[requireElement(network, element).index];
      return baseKv > 0 ? measure('v', baseKv) : [];
    }
    case 'mw':
      return measure('p');
    case 'mvar':
      return measure('q');
    case 'current-a':
      return measure('i');
    case 'angle-deg':
      return measure('angle');
    default:
      return [];
  }
}

/** `values` go with `points`, and are NaN where nothing is known. */
export function readingsOf(network: Network, points: readonly Point[], values: Float64Array): Readings {
  const readings: Readings = { actions: [], measurements: [] };
  points.forEach((point, k) => {
    if (Number.isNaN(values[k])) return;
    readings.actions.push(...actionsOf(network, point, values[k]));
    readings.measurements.push(...measurementsOf(network, point, values[k]));
  });
  return readings;
}

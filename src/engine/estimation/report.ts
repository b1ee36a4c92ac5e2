// The parts of a result that tell how the measurements were used.
import { busId } from '../network/topology';
import type { Fit } from './fit';
import { UNITS } from './measurement';
import type { Reading } from './reading';
import type { EstimateResult, PseudoMeasurement } from './result';
import { chiSquareTail } from './statistics';

const NO_SOLUTION = 'its island has no solution';

function goodnessOfFit(readings: readonly Reading[]): EstimateResult['fit'] {
  const used = readings.filter(({ use }) => use === 'used' || use === 'critical');
  const chiSquare = used.reduce((sum, { meter, residual }) => sum + (residual / meter.measurement.sigma) ** 2, 0);
  const degreesOfFreedom = Math.round(used.reduce((sum, { redundancy }) => sum + redundancy, 0));
  return { used: used.length, chiSquare, degreesOfFreedom, probability: chiSquareTail(chiSquare, degreesOfFreedom) };
}

function pseudoMeasurements({ grid, islands }: Fit, source: PseudoMeasurement['source']): PseudoMeasurement[] {
  const { network } = grid;
  const inUse = islands.flatMap(({ problem: { rows } }) =>
    rows.pseudos.filter((_, k) => rows.isUsed(rows.pseudoRow(k))),
  );
  return inUse.map(({ kind, bus, group, target, sigma }) => {
    const scale = kind === 'v' ? 1 : -network.baseMva;
    return {
      kind,
      bus: busId(grid, bus),
      elements: group?.members.map(({ list, index }) => network[list][index].id) ?? [],
      unit: UNITS[kind],
      value: target * scale + 0,
      sigma: sigma * Math.abs(scale),
      source,
    };
  });
}

export function reportUse(fit: Fit, source: PseudoMeasurement['source']) {
  const { readings } = fit;
  const metersIn = (wanted: Reading['use']) => readings.filter(({ use }) => use === wanted).map(({ meter }) => meter);
  return {
    fit: goodnessOfFit(readings),
    rejected: metersIn('rejected').map(({ measurement }) => measurement.id),
    critical: metersIn('critical').map(({ measurement }) => measurement.id),
    unused: metersIn('unused').map(({ measurement, unusable = NO_SOLUTION }) => ({
      id: measurement.id,
      reason: unusable,
    })),
    pseudoMeasurements: pseudoMeasurements(fit, source),
  };
}

// Exact meters on a solved network.
import { runFlow } from '../flow';
import { byId } from '../network/network.fixture';

export const meter = (kind, element, value, sigma = undefined, end = undefined) => ({
  id: [element, kind, end].filter(Boolean).join('.'),
  kind,
  element,
  ...(end && { end }),
  value,
  sigma: sigma ?? (kind === 'v' ? 0.004 : 1),
});

/** A voltage at each bus, MW and Mvar at both ends of each branch, and on each unit and load. */
function metersOn(flow) {
  const powers = (id, p, q, end = undefined) => [meter('p', id, p, 1, end), meter('q', id, q, 1, end)];
  return [
    ...flow.buses.map(({ id, vmPu }) => meter('v', id, vmPu)),
    ...flow.branches.flatMap(({ id, pFromMw, qFromMvar, pToMw, qToMvar }) => [
      ...powers(id, pFromMw, qFromMvar, 'from'),
      ...powers(id, pToMw, qToMvar, 'to'),
    ]),
    ...[...flow.generators, ...flow.loads].flatMap(({ id, pMw, qMvar }) => powers(id, pMw, qMvar)),
  ];
}

export function metered(network) {
  const truth = runFlow(network);
  return { truth, measurements: metersOn(truth) };
}

export const without = (measurements, pattern) => measurements.filter(({ id }) => !pattern.test(id));

export const misread = (measurements, errors) =>
  measurements.map((each) => ({ ...each, value: each.value + (errors[each.id] ?? 0) }));

export function expectVoltages(result, truth, digits = 6) {
  const estimated = byId(result.buses);
  for (const { id, vmPu, vaDeg } of truth.buses) {
    expect(estimated[id].vmPu).toBeCloseTo(vmPu, digits);
    expect(estimated[id].vaDeg).toBeCloseTo(vaDeg, digits - 2);
  }
}

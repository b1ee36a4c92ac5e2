import { runFlow } from '../../flow';
import { byId } from '../../network/network.fixture';
import { runThreePhase } from '..';

/** Every phase has the load flow's voltage, but for whole hours of shift, and every branch has its flow. */
export function expectBalancedFlow(network) {
  const flow = runFlow(network);
  const result = runThreePhase(network);
  expect([flow.status, result.status]).toEqual(['solved', 'solved']);
  const [buses, branches] = [byId(flow.buses), byId(flow.branches)];
  const worst = (errors) => errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0);
  const phases = result.buses.flatMap(({ id, phases }) => phases.map((phase) => [phase, buses[id]]));
  expect(worst(phases.map(([phase, bus]) => phase.vmPu - bus.vmPu))).toBeLessThan(1e-6);
  expect(worst(phases.map(([phase, bus]) => Math.sin(((phase.vaDeg - bus.vaDeg) * Math.PI) / 30)))).toBeLessThan(1e-5);

  const series = result.elements.filter(({ lossMw }) => lossMw !== undefined);
  expect(worst(series.map(({ id, terminals }) => terminals[0].pMw - branches[id].pFromMw))).toBeLessThan(1e-3);
  expect(worst(series.map(({ id, terminals }) => terminals[1].qMvar - branches[id].qToMvar))).toBeLessThan(1e-3);
}

// The short-circuit validation cases of power-grid-model. They drive the unloaded network with sources at c = 1.1.
import { readFileSync } from 'node:fs';

import { runFault } from '.';
import { referenceFile } from '../../../test/reference-data';
import { Complex } from '../linear/complex';
import { bus, byId, networkOf } from '../network/network.fixture';

const BASE_VA = 100e6;
const OMEGA = 2 * Math.PI * 50;
const KINDS = ['three-phase-to-earth', 'phase-to-earth', 'two-phase', 'two-phase-to-earth'];
const PHASES = ['abc', 'a', 'b', 'c', 'ab', 'ca', 'bc'];
const CONNECTIONS = ['star', 'earthed-star', 'delta'];

function networkFrom({ node, line, transformer, source, shunt }) {
  const baseOhms = (at) => byId(node)[at].u_rated ** 2 / BASE_VA;
  const ends = ({ id, from_node, to_node }) => ({ id: `${id}`, from: `${from_node}`, to: `${to_node}` });
  const attached = ({ id, node, status }) => ({ id: `${id}`, bus: `${node}`, closed: status === 1 });
  return networkOf({
    buses: node.map(({ id, u_rated }) => bus(`${id}`, { baseKv: u_rated / 1000, reference: id === 0 })),
    branches: [
      ...line.map((each) => {
        const z = baseOhms(each.from_node);
        const sequence = { zero: { rPu: each.r0 / z, xPu: each.x0 / z }, zeroBPu: OMEGA * each.c0 * z };
        return { ...ends(each), rPu: each.r1 / z, xPu: each.x1 / z, bPu: OMEGA * each.c1 * z, sequence };
      }),
      ...transformer.map((each) => {
        const [fromWinding, toWinding] = [each.winding_from, each.winding_to].map((code) => ({
          connection: CONNECTIONS[code],
        }));
        return {
          ...ends(each),
          xPu: (each.uk * BASE_VA) / each.sn,
          sequence: { fromWinding, toWinding, clock: each.clock },
        };
      }),
    ],
    generators: source.map((each) => {
      const xPu = BASE_VA / each.sk / Math.hypot(1, each.rx_ratio);
      const [positive, zero] = [1, each.z01_ratio].map((ratio) => ({
        rPu: ratio * xPu * each.rx_ratio,
        xPu: ratio * xPu,
      }));
      return { ...attached(each), sequence: { positive, zero, earthing: { xPu: 0 } } };
    }),
    shunts: shunt.map((each) => ({ ...attached(each), sequence: { zeroBMvar: each.b0 * baseOhms(each.node) * 100 } })),
  });
}

const updated = (input, update) =>
  Object.fromEntries(
    Object.entries(input).map(([kind, items]) => [
      kind,
      items.map((item) => ({ ...item, ...byId(update[kind] ?? [])[item.id] })),
    ]),
  );

/** As phasors, since the angle of one that is nearly zero means nothing. */
function expectPhasors(magnitudes, degrees, expected, radians, tolerance) {
  expected.forEach((magnitude, k) => {
    const ours = Complex.polar(magnitudes[k], (degrees[k] * Math.PI) / 180);
    expect(ours.minus(Complex.polar(magnitude, radians[k])).abs).toBeLessThan(tolerance + 1e-7 * magnitude);
  });
}

const expectAmps = ({ phaseKa, phaseDeg }, amps, radians) =>
  expectPhasors(
    phaseKa.map((ka) => 1000 * ka),
    phaseDeg,
    amps,
    radians,
    1e-3,
  );

it.each([
  ['three_phase', 24],
  ['single_phase_to_ground', 96],
  ['two_phase', 96],
  ['two_phase_to_ground', 96],
])('reproduces every voltage and current of the %s cases', (name, count) => {
  const [input, updates, outputs] = ['input', 'update_batch', 'sc_output_batch'].map(
    (file) => JSON.parse(readFileSync(referenceFile(`faults/pgm/${name}_c_maximum/${file}.json`), 'utf8')).data,
  );
  expect(updates).toHaveLength(count);
  updates.forEach((update, k) => {
    const [state, expected] = [updated(input, update), outputs[k]];
    const [{ fault_type, fault_phase, fault_object, r_f, x_f }] = state.fault;
    const fault = { at: `${fault_object}`, kind: KINDS[fault_type], phases: PHASES[fault_phase], rOhm: r_f, xOhm: x_f };
    const [step] = runFault(networkFrom(state), { prefault: 'unloaded', voltageFactor: 1.1, ...fault }).steps;
    const found = byId([...step.buses, ...step.branches, ...step.generators]);

    expectAmps(step.faults[0].current, expected.fault[0].i_f, expected.fault[0].i_f_angle);
    for (const { id, u_pu, u_angle } of expected.node) {
      expectPhasors(found[id].voltage.phasePu, found[id].voltage.phaseDeg, u_pu, u_angle, 1e-7);
    }
    for (const branch of [...expected.line, ...expected.transformer]) {
      expectAmps(found[branch.id].from, branch.i_from, branch.i_from_angle);
      expectAmps(found[branch.id].to, branch.i_to, branch.i_to_angle);
    }
    for (const { id, i, i_angle } of expected.source) expectAmps(found[id].current, i, i_angle);
  });
});

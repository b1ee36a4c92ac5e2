// The test network of IEC TR 60909-4, from its nameplate data.
import { readFileSync } from 'node:fs';

import { runFault } from '.';
import { referenceFile } from '../../../test/reference-data';
import { Complex } from '../linear/complex';
import { bus, byId, networkOf } from '../network/network.fixture';

const data = JSON.parse(readFileSync(referenceFile('faults/iec60909-4.json'), 'utf8'));
const BASE_MVA = 100;
const kv = Object.fromEntries(data.buses.map(({ id, nominal_kv }) => [id, nominal_kv]));
const ohms = (r, x, at) => ({ rPu: (r * BASE_MVA) / kv[at] ** 2, xPu: (x * BASE_MVA) / kv[at] ** 2 });
const plain = ({ re, im }) => ({ rPu: re, xPu: im });
const leakage = (uk, ur, mva) => new Complex(ur, Math.sqrt(uk ** 2 - ur ** 2)).scaled(BASE_MVA / mva / 100);

const windingsOf = (unit, buses, ratedKvs) =>
  unit.vector_group.match(/yn|y|d/gi).map((letters, k) => ({
    connection: { yn: 'earthed-star', y: 'star', d: 'delta' }[letters.toLowerCase()],
    earthing: ohms(0, unit.neutral_reactance_ohm, buses[k]),
    ratedKv: ratedKvs[k],
  }));

function feeder({ id, bus, ikss_max_ka, r_over_x, x0_over_x, r0_over_x0 }) {
  const x = (data.c_max * kv[bus]) / (Math.sqrt(3) * ikss_max_ka) / Math.hypot(1, r_over_x);
  const zero = ohms(x * x0_over_x * r0_over_x0, x * x0_over_x, bus);
  return {
    id,
    bus,
    kind: 'equivalent',
    sequence: { positive: ohms(x * r_over_x, x, bus), zero, earthing: { xPu: 0 } },
  };
}

const generator = (unit) => ({
  id: `unit ${unit.id}`,
  bus: unit.bus,
  mvaBase: unit.rated_mva,
  sequence: {
    positive: { rPu: (unit.r_ohm * unit.rated_mva) / unit.rated_kv ** 2, xPu: unit.xdss_pu },
    ratedKv: unit.rated_kv,
    ratedPowerFactor: unit.cos_phi,
    voltageRangePct: unit.voltage_range_percent,
    unitTransformer: unit.unit_transformer ?? undefined,
  },
});

function twoWindings(unit) {
  const { id, hv_bus: from, lv_bus: to, rated_mva: ratedMva } = unit;
  const onLowSide = (uk, ur) => plain(leakage(uk, ur, ratedMva).scaled((unit.rated_lv_kv / kv[to]) ** 2));
  const [fromWinding, toWinding] = windingsOf(unit, [from, to], [unit.rated_hv_kv, unit.rated_lv_kv]);
  const tapChanger = unit.on_load_tap_changer ? { minRatio: 0.88, maxRatio: 1.12, positions: 25 } : undefined;
  const sequence = { zero: onLowSide(unit.uk0_percent, unit.ur0_percent), fromWinding, toWinding };
  return {
    id,
    from,
    to,
    ...onLowSide(unit.uk_percent, unit.ur_percent),
    transformer: { ratedMva, tapChanger },
    sequence,
  };
}

function legs(unit) {
  const sides = ['hv', 'mv', 'lv'];
  const star = (pairs) => {
    const z = ['hv_mv', 'mv_lv', 'hv_lv'].map((key) =>
      leakage(pairs[key].uk_percent, pairs[key].ur_percent, pairs[key].base_mva),
    );
    return z.map((pair, k) =>
      plain(
        pair
          .plus(z[(k + 2) % 3])
          .minus(z[(k + 1) % 3])
          .scaled(0.5),
      ),
    );
  };
  const [buses, ratedKvs] = [unit.buses, unit.rated_kv].map((bySide) => sides.map((side) => bySide[side]));
  return windingsOf(unit, buses, ratedKvs).map((fromWinding, k) => ({
    id: `${unit.id} ${sides[k]}`,
    from: buses[k],
    to: unit.id,
    ...star(unit.pairs)[k],
    transformer: { group: unit.id, ratedMva: unit.rated_mva[sides[k]] },
    sequence: { zero: star(unit.zero_sequence_pairs)[k], fromWinding },
  }));
}

const overhead = ({ id, from_bus: from, to_bus: to, length_km: km, ...line }) => ({
  id,
  from,
  to,
  ...ohms(line.r_ohm_per_km * km, line.x_ohm_per_km * km, from),
  sequence: { zero: ohms(line.r0_ohm_per_km * km, line.x0_ohm_per_km * km, from) },
});

function motor({ id, bus, rated_mech_mw, cos_phi, efficiency_percent, ...rest }) {
  const ratedMva = rated_mech_mw / cos_phi / (efficiency_percent / 100);
  const nameplate = {
    ratedMva,
    ratedKv: rest.rated_kv,
    lockedRotorCurrentPu: rest.locked_rotor_current_ratio,
    rOverX: rest.r_over_x,
  };
  return { id, bus, pMw: rated_mech_mw, sequence: { motor: nameplate } };
}

const networkWith = (motors) =>
  networkOf({
    buses: [
      ...data.buses.map(({ id, nominal_kv }) => bus(id, { baseKv: nominal_kv, reference: id === '1' })),
      ...data.transformers_3w.map(({ id }) => bus(id, { kind: 'star' })),
    ],
    branches: [
      ...data.lines.map(overhead),
      ...data.transformers_2w.map(twoWindings),
      ...data.transformers_3w.flatMap(legs),
    ],
    generators: [...data.feeders.map(feeder), ...data.generators.map(generator)],
    loads: motors.map(motor),
  });

it.each([
  ['three_phase', 'threePhaseKa', 'three-phase', data.motors],
  ['single_phase_to_earth', 'phaseToEarthKa', 'phase-to-earth', data.motors],
  ['two_phase', 'twoPhaseKa', 'two-phase', data.motors],
  ['three_phase_without_motors', 'threePhaseKa', 'three-phase', []],
])('reproduces the initial and the peak currents of the set %s', (set, field, kind, motors) => {
  const network = networkWith(motors);
  const buses = byId(runFault(network, { prefault: 'iec60909' }).buses);
  for (const { bus: at, ikss_ka, ip_ka } of data.expected[set]) {
    const { phaseKa } = runFault(network, { prefault: 'iec60909', at, kind }).steps[0].faults[0].current;
    const errors = [buses[at][field] - ikss_ka, buses[at].peak[field] - ip_ka, Math.max(...phaseKa) - ikss_ka];
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(data.tolerance_ka);
  }
});

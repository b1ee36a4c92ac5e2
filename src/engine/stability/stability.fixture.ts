import { bus, line, load, networkOf, unit } from '../network/network.fixture';

export const model = (name, parameters) => ({ model: name, parameters });
export const classical = (H, D = 0) => model('GENCLS', { H, D });

const DC = { TR: 0.02, KA: 50, TA: 0.05, VRMAX: 5, VRMIN: -5, KE: 1, TE: 0.5, KF: 0.06, TF: 1 };
const SATURATED = { E1: 2, SE1: 0.1, E2: 3, SE2: 0.4 };
const STATIC = { TR: 0.02, VIMAX: 0.3, VIMIN: -0.3, TC: 1, TB: 5, KA: 80, TA: 0.02, VRMAX: 6, VRMIN: -5, KC: 0.05 };
const D_AXIS = {
  TDO1: 6,
  TDO2: 0.04,
  TQO2: 0.06,
  H: 4,
  D: 0,
  XD: 1.8,
  XD1: 0.3,
  XD2: 0.2,
  XL: 0.12,
  S10: 0.1,
  S12: 0.4,
};

/** Plausible data for every model. */
export const DATA = {
  GENCLS: { H: 4, D: 2 },
  GENROU: { ...D_AXIS, TQO1: 0.6, XQ: 1.7, XQ1: 0.5 },
  GENSAL: { ...D_AXIS, XQ: 1.1 },
  TWOAXIS: { TDO1: 6, TQO1: 0.6, H: 4, D: 2, XD: 1.8, XQ: 1.7, XD1: 0.3, XQ1: 0.5 },
  INVERTER: {},
  SEXS: { TATB: 0.2, TB: 5, K: 60, TE: 0.05, EMIN: -4, EMAX: 5 },
  IEEET1: { ...DC, ...SATURATED },
  IEEEX1: { ...DC, ...SATURATED, TB: 0.5, TC: 0.4 },
  EXDC2: { ...DC, ...SATURATED, TB: 0, TC: 0 },
  ESDC2A: { ...DC, ...SATURATED, TB: 0.02, TC: 0, KE: 0, VRMAX: 0 },
  EXST1: { ...STATIC, KF: 0.01, TF: 1 },
  EXAC4: STATIC,
  ESST3A: {
    ...{ ...STATIC, KM: 8, KG: 1, KP: 4, KI: 0.4, VBMAX: 6.5, XL: 0.01 },
    ...{ VGMAX: 6, THETAP: 10, TM: 0.4, VMMAX: 1, VMMIN: 0 },
  },
  TGOV1: { R: 0.05, T1: 0.4, VMAX: 1.1, VMIN: 0, T2: 2, T3: 6, DT: 0 },
  IEEEG1: {
    ...{ K: 20, T1: 0.1, T2: 0, T3: 0.2, UO: 0.5, UC: -1, PMAX: 1.1, PMIN: 0 },
    ...{ T4: 0.3, K1: 0.3, T5: 6, K3: 0.4, T6: 0.5, K5: 0.3, T7: 0, K7: 0 },
  },
  HYGOV: {
    R: 0.05,
    RT: 0.4,
    TR: 5,
    TF: 0.05,
    TG: 0.4,
    VELM: 0.2,
    GMAX: 1,
    GMIN: 0,
    TW: 1,
    AT: 1.25,
    DTURB: 0,
    QNL: 0.08,
  },
  IEEEST: { ICS: 1, T1: 0.3, T2: 0.03, T3: 0, T4: 0, T5: 5, T6: 5, KS: 10, LSMAX: 0.1, LSMIN: -0.1 },
  ST2CUT: {
    ...{ ICS1: 1, K1: 10, T1: 0, T3: 5, T4: 5, T5: 0.3, T6: 0.03 },
    ...{ T7: 0, T8: 0, T9: 0, T10: 0, LSMAX: 0.1, LSMIN: -0.1 },
  },
};

export const typical = (name, changes = {}) => model(name, { ...DATA[name], ...changes });

//  G1 ─ 1 ══(j0.4 twice)══ 2 ─ infinite bus
export const oneMachine = (dynamics, pMw = 80, more = {}) =>
  networkOf({
    frequencyHz: 50,
    buses: [bus('1'), bus('2', { reference: true })],
    branches: [line('1', '2', 0, 0.4, { id: 'A' }), line('1', '2', 0, 0.4, { id: 'B' })],
    generators: [
      unit('1', pMw, { sourceImpedance: { xPu: 0.3 }, dynamics }),
      unit('2', 0, { sourceImpedance: { xPu: 0 }, dynamics: { machine: classical(0) } }),
    ],
    ...more,
  });

//  G1 ─ 1 ──(j0.05)── 2 ─ 60 MW
export const island = (dynamics, loadMore = {}) =>
  networkOf({
    frequencyHz: 50,
    branches: [line('1', '2', 0, 0.05)],
    generators: [unit('1', 60, { sourceImpedance: { xPu: 0.1 }, dynamics })],
    loads: [load('2', 60, 10, loadMore)],
  });

export const faultAt = (element, clearingS, opens = [], more = {}) => [
  { atS: 0.1, type: 'fault', element, ...more },
  { atS: 0.1 + clearingS, type: 'clear-fault', element },
  ...opens.map((branch) => ({ atS: 0.1 + clearingS, type: 'open', element: branch })),
];

/** The value of a curve at the first sample from an instant on; at an event, after it. */
export const valueAt = ({ timeS }, curve, instantS) => curve[timeS.findLastIndex((t) => t <= instantS + 1e-9)];

/** The machine of `oneMachine` as classical, by hand: E′, its angle, and its equal-area clearing time. */
export function equalArea(H, power, afterPu = 0.2) {
  const terminal = Math.asin(power * 0.2);
  // E′ = V + j0.3·I, with I = (V − 1)/j0.2
  const [re, im] = [2.5 * Math.cos(terminal) - 1.5, 2.5 * Math.sin(terminal)];
  const [voltage, start] = [Math.hypot(re, im), Math.atan2(im, re)];
  const peak = voltage / (0.3 + afterPu);
  const furthest = Math.PI - Math.asin(power / peak);
  const critical = Math.acos((power / peak) * (furthest - start) + Math.cos(furthest));
  return { voltage, start, criticalS: Math.sqrt((4 * H * (critical - start)) / (100 * Math.PI * power)) };
}

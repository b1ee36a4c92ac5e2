// Small circuits for tests. At 10 kV and 100 MVA an ohm is 1 pu.
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';

export const buses = (...ids) => ids.map((id) => ({ id, baseKv: 10 }));
export const ohms = (rOhm, xOhm) => ({ rOhm, xOhm });
export const perKm = (rOhmPerKm, xOhmPerKm, bMicrosiemensPerKm = 0) => ({ rOhmPerKm, xOhmPerKm, bMicrosiemensPerKm });
export const phasor = (magnitude, degrees) => Complex.polar(magnitude, degrees * RADIANS_PER_DEGREE);
export const voltagesOf = ({ phases }) => phases.map(({ vmPu, vaDeg }) => phasor(vmPu, vaDeg));

/** A source behind an impedance, at bus A. */
export function fedBus(impedance, parts) {
  return { baseMva: 100, buses: buses('A'), sources: [{ id: 'S', bus: 'A', positive: impedance }], ...parts };
}

/** An ideal source at A, and a line of 1 km to B. */
export function radial(type, parts = {}, line = {}) {
  return {
    baseMva: 100,
    buses: buses('A', 'B'),
    sources: [{ id: 'S', bus: 'A' }],
    lineTypes: { type: { kind: 'sequence', ...type } },
    lines: [{ id: 'A-B', from: 'A', to: 'B', type: 'type', lengthKm: 1, ...line }],
    ...parts,
  };
}

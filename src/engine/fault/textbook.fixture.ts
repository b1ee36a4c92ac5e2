// Shorthand for the small networks of the fault tests.
import { line, unit } from '../network/network.fixture';

export const j = (xPu, rPu = 0) => ({ rPu, xPu });

/** A machine on the system base; earthed where it has a zero-sequence reactance. */
export const source = (bus, x1, x0 = undefined, more = {}) =>
  unit(bus, 0, { sequence: { positive: j(x1), ...(x0 && { zero: j(x0), earthing: j(0) }) }, ...more });

export const circuit = (from, to, x1, x0 = 3 * x1, more = {}) =>
  line(from, to, 0, x1, { sequence: { zero: j(x0) }, ...more });

export const wound = (from, to, clock = 0, more = {}) => ({
  fromWinding: { connection: from },
  toWinding: { connection: to },
  clock,
  ...more,
});

export const closeTo = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

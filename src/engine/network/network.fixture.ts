// Tiny networks for tests, written as a textbook would.
import { networkSchema } from './network';

export const bus = (id, more = {}) => ({ id, baseKv: 100, ...more });
export const line = (from, to, rPu, xPu, more = {}) => ({ id: `${from}-${to}`, from, to, rPu, xPu, ...more });
export const unit = (bus, pMw = 0, more = {}) => ({ id: `G${bus}`, bus, pMw, ...more });
export const load = (bus, pMw, qMvar = 0, more = {}) => ({ id: `L${bus}`, bus, pMw, qMvar, ...more });

/** Buses that are not listed are made from the branches' ends, and the first unit's bus is then the reference. */
export function networkOf({ buses = undefined, ...parts }) {
  const ends = [...(parts.branches ?? []), ...(parts.switches ?? [])].flatMap(({ from, to }) => [from, to]);
  const ids = [...new Set(ends)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const made = ids.map((id) => bus(id, { reference: id === parts.generators?.[0]?.bus }));
  return networkSchema.parse({ buses: buses ?? made, ...parts });
}

export const byId = (items) => Object.fromEntries(items.map((item) => [item.id, item]));

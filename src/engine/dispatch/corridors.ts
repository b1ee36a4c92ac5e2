// Limits on groups of branches: flowgates, and the ties of an area.
import { InputError, quoted } from '../errors';
import type { Flowgate } from '../network/economic-data';
import { indexById, requireElement } from '../network/elements';
import type { Area } from '../network/network';
import { type Grid, OFF } from '../network/topology';
import type { FlowModel } from './flow-model';
import type { FlowLimit } from './limit';

export function flowgateLimit(grid: Grid, { id, terms, minMw = -Infinity, maxMw = Infinity }: Flowgate): FlowLimit {
  const subject = `flowgate ${quoted(id)}`;
  if (minMw > maxMw) throw new InputError(`${subject} has a minimum of ${minMw} MW, above its maximum of ${maxMw} MW.`);
  const indexed = terms.map(({ branch, sign }) => ({
    branch: requireElement(grid.network, branch, ['branches']).index,
    sign,
  }));
  return { kind: 'flowgate', element: id, terms: indexed, rangeMw: () => [minMw, maxMw] };
}

/** The export is metered at the area's own ends of its ties. Busbars that are coupled count as in one area. */
function interchangeLimit(model: FlowModel, { id, exportMw, toleranceMw = 0 }: Area): FlowLimit | undefined {
  const { network, modelBus, branchFrom, branchTo, dcLineFrom, dcLineTo, links } = model.dc.grid;
  const inside = (bus: number) => Number(bus !== OFF && network.buses[modelBus[bus]].area === id);
  const terms = [...network.branches.keys()]
    .map((branch) => ({ branch, sign: inside(branchFrom[branch]) - inside(branchTo[branch]) }))
    .filter(({ branch, sign }) => sign !== 0 && links.ofBranch[branch] !== OFF);
  if (exportMw === undefined || terms.length === 0) return undefined;

  const overDcMw = network.dcLines.reduce((sum, { pFromMw, pToMw }, k) => {
    const sign = inside(dcLineFrom[k]) - inside(dcLineTo[k]);
    return sum + (sign === 0 ? 0 : sign > 0 ? pFromMw : pToMw);
  }, 0);
  const unsummedMw = () =>
    terms.reduce((sum, { branch, sign }) => sum + (sign < 0 ? model.lossMw[branch] : 0), overDcMw);
  const rangeMw = () => [exportMw - toleranceMw, exportMw + toleranceMw] as const;
  return { kind: 'interchange', element: id, terms, constantMw: unsummedMw, rangeMw };
}

/** The exports and the ties' losses sum to nothing. So if all of an island is scheduled, its reference's area is not held. */
export function interchangeLimits(model: FlowModel): FlowLimit[] {
  const { network, modelBus, islandOf, islands } = model.dc.grid;
  const areaOf = (bus: number): Area | undefined =>
    network.areas[indexById(network.areas).get(network.buses[modelBus[bus]].area ?? '') ?? OFF];
  const withFreeArea = new Set(islandOf.filter((_, bus) => areaOf(bus)?.exportMw === undefined));
  const freed = islands.filter((_, island) => !withFreeArea.has(island)).map(({ references }) => areaOf(references[0]));
  return network.areas.flatMap((area) => (freed.includes(area) ? [] : (interchangeLimit(model, area) ?? [])));
}

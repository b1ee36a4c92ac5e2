// The list of outages: each is a set of actions on the network.
import { groupBy } from '../groups';
import { InputError, quoted } from '../errors';
import { type Action, applyActions } from '../network/actions';
import { requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { type Grid, OFF } from '../network/topology';
import type { ContingencyOptions, ListedOutage } from './options';
import type { OutageKind } from './result';

export interface Outage {
  id: string;
  name?: string;
  kind: OutageKind;
  actions: Action[];
}

type Named = Pick<Outage, 'id' | 'name'>;

const open = (element: string): Action => ({ type: 'open', element });

/** A disconnector cannot break a fault, so a fault on a bus takes all that closed disconnectors join to it. */
function protectionZones({ switches }: Network): (bus: string) => string[] {
  const ends = switches
    .filter(({ kind, closed }) => kind === 'disconnector' && closed)
    .flatMap(({ from, to }) => [
      { near: from, far: to },
      { near: to, far: from },
    ]);
  const endsAt = groupBy(ends, ({ near }) => near);
  return (bus) => {
    const zone = new Set([bus]);
    for (const member of zone) for (const { far } of endsAt.get(member) ?? []) zone.add(far);
    return [...zone];
  };
}

/** The buses on either side of a breaker, which the back-up protection clears when it sticks. */
function busesBeside(network: Network, { element, end }: ListedOutage['stuck'][number]): string[] {
  const { list, index } = requireElement(network, element, ['switches', 'branches', 'generators', 'loads', 'shunts']);
  if (list === 'branches') {
    if (!end) throw new InputError(`say which end of branch ${quoted(element)} has the stuck breaker.`);
    return [network.branches[index][end]];
  }
  if (end) throw new InputError(`${quoted(element)} is not a branch, so it has no "${end}" end.`);
  if (list === 'switches') return [network.switches[index].from, network.switches[index].to];
  return [network[list as 'generators' | 'loads' | 'shunts'][index].bus];
}

/** Throws an InputError if the outage does not fit the network. */
export function listedActions(network: Network, listed: ListedOutage, zoneOf = protectionZones(network)): Action[] {
  const cleared = listed.stuck.flatMap((breaker) => [
    breaker.element,
    ...busesBeside(network, breaker).flatMap(zoneOf),
  ]);
  const opened = new Set([...listed.open, ...cleared]);
  for (const element of opened) requireElement(network, element);
  applyActions(network, listed.actions);
  return [...[...opened].map(open), ...listed.actions];
}

function listedOutages(network: Network, list: ListedOutage[]): Outage[] {
  const zoneOf = protectionZones(network);
  const seen = new Set<string>();
  return list.map((listed) => {
    const { id, name } = listed;
    if (seen.has(id)) throw new InputError(`outage ${quoted(id)} is listed twice.`);
    seen.add(id);
    try {
      return { id, name, kind: 'listed', actions: listedActions(network, listed, zoneOf) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`outage ${quoted(id)}: ${error.reason}`) : error;
    }
  });
}

/** The three legs of a three-winding transformer trip together. It goes by the id of its star bus. */
function threeWindingOutages({ network, branchTo }: Grid): Outage[] {
  const legs = network.branches.filter(({ transformer }, k) => transformer?.group && branchTo[k] !== OFF);
  return [...groupBy(legs, ({ transformer }) => transformer?.group)].map(([name, group]) => ({
    id: group[0].to,
    name,
    kind: 'transformer',
    actions: group.map(({ id }) => open(id)),
  }));
}

function equipmentOutages(grid: Grid, set: ContingencyOptions['outages'][number]): Outage[] {
  const { network } = grid;
  const each = (kind: OutageKind, elements: Named[], isLive: (k: number) => boolean, taken = (id: string) => [id]) =>
    elements.filter((_, k) => isLive(k)).map(({ id, name }) => ({ id, name, kind, actions: taken(id).map(open) }));
  const isBusbar = (k: number) => (network.buses[k].kind ?? 'busbar') === 'busbar';
  switch (set) {
    case 'branches':
      return each('branch', network.branches, (k) => grid.branchFrom[k] !== OFF && grid.branchTo[k] !== OFF);
    case 'transformers':
      return threeWindingOutages(grid);
    case 'generators':
      return each('generator', network.generators, (k) => grid.generatorBus[k] !== OFF);
    case 'loads':
      return each('load', network.loads, (k) => grid.loadBus[k] !== OFF);
    case 'busbars':
      return each('busbar', network.buses, (k) => grid.busOf[k] !== OFF && isBusbar(k), protectionZones(network));
    case 'shunts':
      return each('shunt', network.shunts, (k) => grid.shuntBus[k] !== OFF);
    case 'dc-lines':
      return each('dc-line', network.dcLines, (k) => grid.dcLineFrom[k] !== OFF);
  }
}

/** All equipment in service of the kinds asked for, then the user's list, which replaces an outage of the same id. */
export function listOutages(grid: Grid, { outages, list }: Pick<ContingencyOptions, 'outages' | 'list'>): Outage[] {
  const listed = listedOutages(grid.network, list);
  const replaced = new Set(listed.map(({ id }) => id));
  const single = [...new Set(outages)].flatMap((set) => equipmentOutages(grid, set));
  return [...single.filter(({ id }) => !replaced.has(id)), ...listed];
}

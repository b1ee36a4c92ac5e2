// What every study may take for granted: ids are unique, and whatever an element names is in the model.
import { quoted, suggestion } from '../errors';
import { ELEMENT_LISTS, ELEMENT_NOUNS, indexById } from '../network/elements';
import type { Network } from '../network/network';

export interface BrokenReference {
  /** From the network to the field at fault. */
  path: (string | number)[];
  reason: string;
}

const NOUNS = {
  ...ELEMENT_NOUNS,
  substations: 'substation',
  areas: 'area',
  flowgates: 'flowgate',
  listedFaults: 'listed fault',
};
type List = keyof typeof NOUNS;

/** A field, as steps from an element of a list with `*` for each item, and the lists that it may point into. */
const REFERENCES: [owner: List | 'mutualCouplings', field: string, targets: readonly List[]][] = [
  ['areas', 'slackBus', ['buses']],
  ['buses', 'substation', ['substations']],
  ['switches', 'from', ['buses']],
  ['switches', 'to', ['buses']],
  ['branches', 'from', ['buses']],
  ['branches', 'to', ['buses']],
  ['branches', 'transformer.tapChanger.control.bus', ['buses']],
  ['generators', 'bus', ['buses']],
  ['generators', 'regulatedBus', ['buses']],
  ['generators', 'sequence.unitTransformer', ['branches']],
  ['loads', 'bus', ['buses']],
  ['shunts', 'bus', ['buses']],
  ['shunts', 'switched.control.bus', ['buses']],
  ['shunts', 'compensator.regulatedBus', ['buses']],
  ['dcLines', 'from', ['buses']],
  ['dcLines', 'to', ['buses']],
  ['flowgates', 'terms.*.branch', ['branches']],
  ['mutualCouplings', 'first', ['branches']],
  ['mutualCouplings', 'second', ['branches']],
  ['listedFaults', 'bus', ['buses']],
  ['listedFaults', 'opens.*', ELEMENT_LISTS],
];

type Path = BrokenReference['path'];

/** Calls `visit` for each id that the steps lead to. The path is reused, so copy it to keep it. */
function visitIds(value: unknown, steps: string[], path: Path, visit: (id: string, path: Path) => void): void {
  if (value === undefined) return;
  if (path.length === steps.length) {
    visit(value as string, path);
    return;
  }
  const descend = (child: unknown, key: string | number) => {
    path.push(key);
    visitIds(child, steps, path, visit);
    path.pop();
  };
  const step = steps[path.length];
  if (step === '*') (value as unknown[]).forEach(descend);
  else descend((value as Record<string, unknown>)[step], step);
}

function danglingReferences(network: Network, most: number): BrokenReference[] {
  const broken: BrokenReference[] = [];
  for (const [owner, field, targets] of REFERENCES) {
    const indexes = targets.map((list) => indexById(network[list]));
    visitIds(network, [owner, '*', ...field.split('.')], [], (id, path) => {
      if (broken.length >= most || indexes.some((index) => index.has(id))) return;
      const subject = owner === 'mutualCouplings' ? 'a mutual coupling' : describe(network, owner, Number(path[1]));
      const noun = targets.length === 1 ? NOUNS[targets[0]] : 'element';
      const hint = suggestion(
        id,
        indexes.flatMap((index) => [...index.keys()]),
      );
      broken.push({
        path: [...path],
        reason: `${subject} names ${noun} ${quoted(id)}, which is not in the model.${hint}`,
      });
    });
  }
  return broken;
}

const describe = (network: Network, list: List, k: number): string => `${NOUNS[list]} ${quoted(network[list][k].id)}`;

function repeatedIds(network: Network, lists: readonly List[]): BrokenReference[] {
  const owners = new Map<string, List>();
  const broken: BrokenReference[] = [];
  for (const list of lists) {
    network[list].forEach(({ id }, k) => {
      const owner = owners.get(id);
      if (!owner) owners.set(id, list);
      else
        broken.push({
          path: [list, k, 'id'],
          reason: `${describe(network, list, k)} has the id of an earlier ${NOUNS[owner]}.`,
        });
    });
  }
  return broken;
}

function loops(network: Network, list: 'branches' | 'switches'): BrokenReference[] {
  return network[list].flatMap(({ from, to }, k) =>
    from === to
      ? [{ path: [list, k, 'to'], reason: `${describe(network, list, k)} has both ends at bus ${quoted(to)}.` }]
      : [],
  );
}

export function findBrokenReferences(network: Network, most = 100): BrokenReference[] {
  const namespaces = [ELEMENT_LISTS, ['substations'], ['areas'], ['flowgates'], ['listedFaults']] as const;
  return [
    ...namespaces.flatMap((lists) => repeatedIds(network, lists)),
    ...danglingReferences(network, most),
    ...loops(network, 'branches'),
    ...loops(network, 'switches'),
  ].slice(0, most);
}

// Which sections are coupled in the zero sequence, and how strongly.
import { InputError, quoted } from '../../errors';
import type { Complex } from '../../linear/complex';
import { Linknet } from '../../linear/linknet';
import { requireElement } from '../../network/elements';
import type { MutualCoupling } from '../../network/sequence-data';
import { isJumper } from '../../network/topology';
import { impedanceOf } from '../equipment/equipment';
import type { Section, Wiring } from './wiring';

const WHOLE = { start: 0, end: 1 };

interface Mutual {
  first: number;
  second: number;
  impedance: Complex;
}

/** Sections that are coupled with one another, directly or through others. */
export interface CoupledGroup {
  sections: number[];
  mutuals: Mutual[];
}

function lineIndex({ network, basis }: Wiring, id: string): number {
  const { index } = requireElement(network, id, ['branches']);
  if (!basis.windings[index] && !isJumper(network.branches[index])) return index;
  throw new InputError(`a mutual coupling names ${quoted(id)}, which is not a line with an impedance.`);
}

/** The share of a coupling that falls between two sections: how far they lie side by side. */
function overlap({ firstSpan = WHOLE, secondSpan = WHOLE, xPu }: MutualCoupling, first: Section, second: Section) {
  const within = (section: Section, { start, end }: typeof WHOLE) =>
    [section.start, section.end].map((share) => (share - start) / (end - start));
  const [one, along] = [within(first, firstSpan), within(second, secondSpan)];
  const other = xPu < 0 ? [1 - along[1], 1 - along[0]] : along;
  return Math.min(one[1], other[1], 1) - Math.max(one[0], other[0], 0);
}

function mutualsOf(wiring: Wiring, isLive: (section: Section) => boolean): Mutual[] {
  const { sections, network } = wiring;
  const added = [...sections.keys()].slice(network.branches.length);
  const sectionsOf = (branch: number) =>
    [branch, ...added.filter((k) => sections[k].branch === branch)].filter((k) => isLive(sections[k]));
  return network.mutualCouplings.flatMap((coupling) => {
    const [one, other] = [lineIndex(wiring, coupling.first), lineIndex(wiring, coupling.second)];
    if (one === other) throw new InputError(`line ${quoted(coupling.first)} is mutually coupled with itself.`);
    return sectionsOf(one).flatMap((first) =>
      sectionsOf(other).flatMap((second) => {
        const share = overlap(coupling, sections[first], sections[second]);
        return share > 0 ? { first, second, impedance: impedanceOf(coupling).scaled(share) } : [];
      }),
    );
  });
}

export function coupledGroups(wiring: Wiring, isLive: (section: Section) => boolean): CoupledGroup[] {
  const mutuals = mutualsOf(wiring, isLive);
  const [firsts, seconds] = [mutuals.map(({ first }) => first), mutuals.map(({ second }) => second)];
  const groupOf = new Linknet(wiring.sections.length, firsts, seconds).components().of;
  const groups = new Map<number, Mutual[]>();
  for (const mutual of mutuals)
    groups.set(groupOf[mutual.first], [...(groups.get(groupOf[mutual.first]) ?? []), mutual]);
  return [...groups.values()].map((members) => ({
    sections: [...new Set(members.flatMap(({ first, second }) => [first, second]))],
    mutuals: members,
  }));
}

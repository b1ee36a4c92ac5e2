// The model, indexed for display: every element by its id, and the sites that the map and the diagrams draw.
import type { Bus, Network } from '../../engine/network/network';
import { groupBy, Groups } from './groups';

const LISTS = ['buses', 'branches', 'switches', 'generators', 'loads', 'shunts', 'dcLines'] as const;
type ElementList = (typeof LISTS)[number];

export type Element = { [List in ElementList]: Network[List][number] & { list: List } }[ElementList];
export type Connection = Extract<Element, { from: string }>;

/** A substation. Where the model names none, it is the buses that transformers and switches join. */
export interface Site {
  id: string;
  name: string;
  position?: { x: number; y: number };
  /** The highest voltage first. */
  buses: Bus[];
  /** All that stands in it or ends at it, but for its buses. */
  elements: Element[];
}

const NOUNS: Record<ElementList, string> = {
  buses: 'Bus',
  branches: 'Line',
  switches: 'Switch',
  generators: 'Unit',
  loads: 'Load',
  shunts: 'Shunt',
  dcLines: 'DC line',
};

export function busesOf(element: Element): string[] {
  if (element.list === 'buses') return [element.id];
  return 'bus' in element ? [element.bus] : [element.from, element.to];
}

export class Equipment {
  readonly elements = new Map<string, Element>();
  readonly sites: Site[];
  private readonly siteByBus = new Map<string, Site>();

  constructor(readonly network: Network) {
    for (const list of LISTS) {
      for (const item of network[list]) this.elements.set(item.id, { ...item, list } as Element);
    }
    this.sites = this.findSites();
    for (const site of this.sites) for (const { id } of site.buses) this.siteByBus.set(id, site);
    for (const element of this.elements.values()) {
      if (element.list !== 'buses') for (const site of this.sitesOf(element.id)) site.elements.push(element);
    }
  }

  /** A bus that is known only by its number is called "Bus 7". */
  nameOf(id: string): string {
    const element = this.elements.get(id);
    return element?.name || (element?.list === 'buses' && /^\d+$/.test(id) ? `Bus ${id}` : id);
  }

  nounOf(element: Element): string {
    return this.isTransformer(element) ? 'Transformer' : NOUNS[element.list];
  }

  baseKvOf(bus: string): number {
    const element = this.elements.get(bus);
    return element?.list === 'buses' ? element.baseKv : 0;
  }

  isTransformer(element: Element): boolean {
    if (element.list !== 'branches') return false;
    return element.transformer !== undefined || this.baseKvOf(element.from) !== this.baseKvOf(element.to);
  }

  site(id: string | undefined): Site | undefined {
    return this.sites.find((site) => site.id === id);
  }

  /** One site, or two for what runs between them. */
  sitesOf(id: string): Site[] {
    const element = this.elements.get(id);
    return [...new Set((element ? busesOf(element) : []).flatMap((bus) => this.siteByBus.get(bus) ?? []))];
  }

  private findSites(): Site[] {
    const groups = new Groups();
    for (const element of this.elements.values()) {
      if ('from' in element && (element.list === 'switches' || this.isTransformer(element))) {
        groups.join(element.from, element.to);
      }
    }
    const { buses, substations } = this.network;
    const byId = new Map(substations.map((substation) => [substation.id, substation]));
    const placed = buses.filter(({ substation }) => substation !== undefined);
    const adopted = new Map(placed.map(({ id, substation }) => [groups.leaderOf(id), substation]));
    const siteIdOf = ({ id, substation }: Bus) =>
      substation ?? adopted.get(groups.leaderOf(id)) ?? `bus:${groups.leaderOf(id)}`;
    return [...groupBy(buses, siteIdOf)].map(([id, members]) => {
      const substation = byId.get(id);
      const sorted = members.toSorted((a, b) => b.baseKv - a.baseKv);
      const name = substation ? substation.name || id : this.nameOf(sorted[0].id);
      return { id, name, position: substation?.position, buses: sorted, elements: [] };
    });
  }
}

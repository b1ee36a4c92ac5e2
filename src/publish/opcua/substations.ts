// Each element's values, under its substation. A large grid has hundreds of thousands, and a node costs kilobytes,
// so a node is made when a client first browses to it or names it.
import { NodeId, type StatusCode, StatusCodes, type UAObject } from 'node-opcua';

import { ELEMENT_LISTS } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { ESTIMATE } from '../../studies/pool/job';
import type { StudyUpdate } from './messages';
import { ShownValue, addFolder } from './shown-value';

/** A folder checks each new child against all the others, so a long list is split. */
const MOST_IN_FOLDER = 200;
/** For flowgates, listed faults and whatever else stands in no substation. */
const ELSEWHERE = { id: '(grid)', name: 'The whole grid' };
const VALUE_PATH = /^values\/([^/]+)\/(.+)\/([^/]+)$/s;

interface Named {
  id: string;
  name?: string;
}

interface StudyValues {
  /** Each element's quantities, with their places in `values`. */
  places: Map<string, Map<string, number>>;
  values: Float64Array;
  doubtful?: ReadonlySet<number>;
  status: StatusCode;
  time?: Date;
  shown: { element: string; quantity: string; value: ShownValue }[];
}

function showPlace(value: ShownValue, { values, doubtful, status, time }: StudyValues, place = -1): void {
  const isGuess = status.isGood() && doubtful?.has(place);
  value.show(values[place], isGuess ? StatusCodes.UncertainSubNormal : status, time);
}

export class Substations {
  private readonly root: UAObject;
  private readonly studies = new Map<string, StudyValues>();
  private readonly folders = new Map<string, UAObject>();
  private readonly madeValues = new Set<string>();
  /** Those that a client has browsed; they gain the quantities that come later. */
  private readonly opened = new Set<string>();
  private stations: (Named & { elements: Named[] })[] = [];
  private homes = new Map<string, { station: number; element: Named }>();

  constructor(parent: UAObject) {
    this.root = addFolder(parent, 'Substations', 'substations');
    const { addressSpace, namespaceIndex } = this.root;
    const findMade = addressSpace.findNode.bind(addressSpace);
    addressSpace.findNode = (wanted) => {
      const found = findMade(wanted);
      const isOurs = !found && wanted instanceof NodeId && wanted.namespace === namespaceIndex;
      const path = isOurs && typeof wanted.value === 'string' ? VALUE_PATH.exec(wanted.value) : null;
      if (path) this.addValue(path[1], path[2], path[3]);
      return path ? findMade(wanted) : found;
    };
  }

  /** Nodes of an earlier model stay, so that clients' subscriptions do; their values turn bad. */
  showModel(network: Network): void {
    const stations = new Map<string, Named & { elements: Named[] }>();
    const named = new Map(network.substations.map((substation) => [substation.id, substation]));
    const stationOfBus = new Map(network.buses.map((bus) => [bus.id, named.get(bus.substation ?? '') ?? bus]));
    const place = ({ id, name }: Named, element: Named) => {
      stations
        .set(id, stations.get(id) ?? { id, name, elements: [] })
        .get(id)
        ?.elements.push({ id: element.id, name: element.name });
    };
    for (const element of [...network.flowgates, ...network.listedFaults]) place(ELSEWHERE, element);
    for (const element of ELEMENT_LISTS.flatMap((list): Network[typeof list][number][] => network[list])) {
      const bus = 'bus' in element ? element.bus : 'from' in element ? element.from : element.id;
      place(stationOfBus.get(bus) ?? ELSEWHERE, element);
    }

    this.stations = [...stations.values()];
    this.homes = new Map(
      this.stations.flatMap(({ elements }, station) => elements.map((element) => [element.id, { station, element }])),
    );
    const step = this.stations.length > MOST_IN_FOLDER ? MOST_IN_FOLDER : 1;
    for (let station = 0; station < this.stations.length; station += step) {
      if (step > 1) this.shelf(station);
      else this.station(station);
    }
  }

  showValues({ study, names, values, doubtful }: StudyUpdate, status: StatusCode, time: Date | undefined): void {
    const known = this.studies.get(study);
    const current: StudyValues = { places: new Map(), shown: [], ...known, values, doubtful, status, time };
    this.studies.set(study, current);
    if (names) {
      const places = (current.places = new Map<string, Map<string, number>>());
      names.forEach(([element, quantity], k) =>
        places.set(element, (places.get(element) ?? new Map<string, number>()).set(quantity, k)),
      );
      for (const element of this.opened) this.fill(element);
    }
    for (const { element, quantity, value } of current.shown) {
      showPlace(value, current, current.places.get(element)?.get(quantity));
    }
  }

  private folder(parent: () => UAObject, { id, name }: Named, path: string, fill: () => void): UAObject {
    const folder = this.folders.get(path) ?? addFolder(parent(), id, path, name);
    this.folders.set(path, folder);
    folder.onFirstBrowseAction = () => Promise.resolve().then(fill);
    return folder;
  }

  /** The folder that a station stands in. */
  private shelf(station: number): UAObject {
    if (this.stations.length <= MOST_IN_FOLDER) return this.root;
    const first = station - (station % MOST_IN_FOLDER);
    const members = this.stations.slice(first, first + MOST_IN_FOLDER);
    const id = `${members[0].id} to ${members[members.length - 1].id}`;
    return this.folder(
      () => this.root,
      { id },
      `shelves/${id}`,
      () => members.forEach((_, k) => this.station(first + k)),
    );
  }

  private station(index: number): UAObject {
    const station = this.stations[index];
    const fill = () => station.elements.forEach(({ id }) => this.element(id));
    return this.folder(() => this.shelf(index), station, `substations/${station.id}`, fill);
  }

  private element(id: string): UAObject {
    const home = this.homes.get(id);
    const parent = () => (home ? this.station(home.station) : this.root);
    return this.folder(parent, home?.element ?? { id }, `elements/${id}`, () => this.fill(id));
  }

  private fill(element: string): void {
    this.opened.add(element);
    for (const [study, { places }] of this.studies) {
      for (const quantity of places.get(element)?.keys() ?? []) this.addValue(study, element, quantity);
    }
  }

  /** A client that reconnects after a restart names its values before the first result, so those are made on trust. */
  private addValue(study: string, element: string, quantity: string): void {
    const path = `values/${study}/${element}/${quantity}`;
    const current = this.studies.get(study);
    const place = current?.places.get(element)?.get(quantity);
    const isAwaited = current?.time === undefined && this.homes.has(element);
    if (!current || this.madeValues.has(path) || (place === undefined && !isAwaited)) return;
    this.madeValues.add(path);
    const value = new ShownValue(
      this.element(element),
      study === ESTIMATE ? quantity : `${study}.${quantity}`,
      path,
      0,
    );
    showPlace(value, current, place);
    current.shown.push({ element, quantity, value });
  }
}

// The node-breaker section. Each node becomes a bus of the model, and one node of each PSS/E bus keeps its id.
import { groupBy, Groups } from '../../engine/groups';
import type { Bus, Substation } from '../../engine/network/network';
import { nameOf } from '../element-ids';
import { type RawBus, type RawModel, terminalKey } from './raw-model';
import { DISCONNECTOR, ZERO_IMPEDANCE_PU } from './read-branches';
import type { PsseRecord, RecordReader } from './records';

/** How many other buses a terminal record names before its identifier. */
const OTHER_ENDS: Partial<Record<string, number>> = { B: 1, '2': 1, '3': 2 };
/** Two busbar disconnectors and a breaker meet in a bay. */
const MOST_SWITCHES_IN_BAY = 3;

interface Node {
  number: number;
  record: PsseRecord;
  of: RawBus;
  /** The `terminalKey` of each piece of equipment on it. */
  equipment: { key: string; line: number }[];
  neighbours: Node[];
}

interface NodeSwitch {
  record: PsseRecord;
  from: Node;
  to: Node;
  closed: boolean;
}

/** RAW does not mark busbars. A node is in a bay if equipment ends on it, or on just one of its few neighbours. */
function isBusbar({ equipment, neighbours }: Node): boolean {
  if (equipment.length > 0) return equipment.length > 1;
  const feeders = neighbours.filter((neighbour) => neighbour.equipment.length > 0);
  return feeders.length !== 1 || neighbours.length > MOST_SWITCHES_IN_BAY;
}

class SubstationBlock {
  private readonly nodes = new Map<number, Node>();
  private readonly switches: NodeSwitch[] = [];
  private readonly joined = new Groups<Node>();
  private readonly buses = new Map<Node, Bus>();

  constructor(
    private readonly model: RawModel,
    private readonly id: string,
  ) {}

  read(reader: RecordReader): void {
    const { layouts } = this.model.file;
    while (reader.hasRecord('node')) this.readNode(reader.record(layouts.node));
    while (reader.hasRecord('switching device')) this.readSwitch(reader.record(layouts.nodeSwitch));
    while (reader.hasRecord('terminal')) this.readTerminal(reader.record(layouts.terminal));
    for (const [bus, nodes] of groupBy(this.nodes.values(), ({ of }) => of)) this.splitBus(bus, nodes);
    for (const each of this.switches) this.addSwitch(each);
  }

  private nodeOf(record: PsseRecord, field: string): Node {
    const number = record.integer(field);
    return this.nodes.get(number) ?? record.fail(`node ${number} is not in substation ${this.id}.`);
  }

  private readNode(record: PsseRecord): void {
    const number = record.integer('NI');
    if (this.nodes.has(number)) record.fail(`node ${number} is listed twice.`);
    const of = this.model.busOf(record, 'I');
    if (of.nodes) record.fail(`bus ${of.number} already has nodes in substation ${of.bus.substation ?? ''}.`);
    this.nodes.set(number, { number, record, of, equipment: [], neighbours: [] });
  }

  private readSwitch(record: PsseRecord): void {
    const [from, to] = [this.nodeOf(record, 'NI'), this.nodeOf(record, 'NJ')];
    if (from === to) record.fail(`both ends of the switch are at node ${from.number}.`);
    const closed = record.code('STATUS', 0, 2, 1) !== 0;
    from.neighbours.push(to);
    to.neighbours.push(from);
    if (closed) this.joined.join(from, to);
    this.switches.push({ record, from, to, closed });
  }

  private readTerminal(record: PsseRecord): void {
    const node = this.nodeOf(record, 'NI');
    const bus = this.model.busOf(record, 'I');
    if (bus !== node.of) record.fail(`node ${node.number} belongs to bus ${node.of.number}, not to bus ${bus.number}.`);
    const kind = record.identifier('TYPE');
    const rest = record.fields.slice(3).filter((field) => field !== '');
    const others = rest.splice(0, OTHER_ENDS[kind] ?? 0).map((field) => Math.abs(Number(field)));
    node.equipment.push({ key: terminalKey(kind, rest.at(-1)?.toUpperCase() ?? '1', others), line: record.place.line });
  }

  /** Of the part that holds the most equipment, the first busbar. */
  private mainNode(nodes: Node[]): Node {
    const inService = nodes.filter(({ record }) => record.isInService('STATUS'));
    const parts = [...groupBy(inService.length > 0 ? inService : nodes, (node) => this.joined.leaderOf(node)).values()];
    const weight = (part: Node[]) => part.reduce((sum, { equipment }) => sum + equipment.length, 0);
    const [main] = parts.sort((a, b) => weight(b) - weight(a) || b.length - a.length);
    return main.find(isBusbar) ?? main[0];
  }

  private splitBus(raw: RawBus, nodes: Node[]): void {
    const main = this.mainNode(nodes);
    raw.bus.substation = this.id;
    raw.bus.isolated ||= !main.record.isInService('STATUS');
    raw.nodes = new Map();
    raw.terminals = new Map();
    for (const node of nodes) {
      const bus = node === main ? raw.bus : this.addNodeBus(node);
      this.buses.set(node, bus);
      raw.nodes.set(node.number, bus);
      for (const { key, line } of node.equipment) raw.terminals.set(key, { node: bus, line });
    }
  }

  private addNodeBus(node: Node): Bus {
    const { record, number, of } = node;
    const { substation, area, zone, baseKv, vmPu, vaDeg, isolated } = of.bus;
    const bus: Bus = {
      ...(isBusbar(node) ? of.bus : { kind: 'junction', substation, area, zone, baseKv, vmPu, vaDeg }),
      id: `${of.number}N${number}`,
      name: nameOf(record.text('NAME')),
      reference: false,
      isolated: isolated || !record.isInService('STATUS'),
    };
    this.model.network.buses.push(bus);
    return bus;
  }

  private addSwitch({ record, from, to, closed }: NodeSwitch): void {
    const { model } = this;
    if (Math.abs(record.number('X', 0)) > ZERO_IMPEDANCE_PU)
      model.note(record, 'The reactance of a switch within a substation is not modelled.');
    if (record.positiveOrNone('RATE1')) model.note(record, 'The ratings of switches are not modelled.');
    const idOf = (node: Node) => (this.buses.get(node) ?? node.of.bus).id;
    model.network.switches.push({
      id: model.claim(`SW${this.id}-${from.number}-${to.number}-${record.identifier('CKT')}`, record.place.line),
      name: nameOf(record.text('NAME')),
      kind: record.integer('TYPE', 1) === DISCONNECTOR ? 'disconnector' : 'breaker',
      from: idOf(from),
      to: idOf(to),
      closed,
    });
  }
}

export function readSubstations(model: RawModel): void {
  const substations = new Map<string, Substation>();
  model.file.each('substation', (reader) => {
    const record = reader.record(model.file.layouts.substation);
    const id = String(record.integer('IS'));
    if (substations.has(id)) record.fail(`substation ${id} is listed twice.`);
    const position = { x: record.number('LONGITUDE', 0), y: record.number('LATITUDE', 0) };
    const isPlaced = position.x !== 0 || position.y !== 0;
    substations.set(id, { id, name: nameOf(record.text('NAME')), position: isPlaced ? position : undefined });
    new SubstationBlock(model, id).read(reader);
  });
  model.network.substations = [...substations.values()];
}

export function noteUnusedTerminals(model: RawModel): void {
  for (const { terminals } of model.buses.values()) {
    for (const { line, isUsed } of terminals?.values() ?? []) {
      if (!isUsed) model.noteAt(line, 'A terminal in a substation matches no equipment that is modelled.');
    }
  }
}

// IEEE Common Data Format.
import { InputError, quoted } from '../../engine/errors';
import type { Transformer } from '../../engine/network/control-data';
import type { Area, Bus, Network } from '../../engine/network/network';
import { type Case, emptyNetwork, Notes } from '../case';
import { CircuitCounter, nameOf } from '../element-ids';
import type { SourceFile } from '../source-file';
import { Card, type CardLayout } from './cards';
import * as layouts from './layouts';
import { type Line, splitSections } from './sections';

type BusCard = Card<keyof typeof layouts.BUS_CARD.ends>;
type BranchCard = Card<keyof typeof layouts.BRANCH_CARD.ends>;

const BUS_TYPE = { heldWithinLimits: 1, generator: 2, swing: 3, isolated: 4 } as const;
const BRANCH_TYPE = { line: 0, voltageControl: 2, reactiveControl: 3, phaseShifter: 4 } as const;
const MOST_POSITIONS = 10_000;
/** For a tap whose step is given as 0, which means continuous. */
const FINE_STEPS = 1000;

class CdfReader {
  readonly notes = new Notes();
  readonly network: Network;
  private readonly buses = new Map<number, Bus>();
  private readonly branchIds = new Set<string>();
  private readonly circuits = new CircuitCounter();

  constructor(private readonly file: SourceFile) {
    const { title, sections, stray } = splitSections(file);
    const busLines = sections.get('bus');
    const branchLines = sections.get('branch');
    if (!title || !busLines || !branchLines) {
      throw new InputError('an IEEE CDF file needs a title card, "BUS DATA FOLLOWS" and "BRANCH DATA FOLLOWS".', {
        file: file.name,
      });
    }
    const titleCard = this.card(title, layouts.TITLE_CARD);
    const baseMva = titleCard.positiveOrNone('MVA base') ?? titleCard.fail('columns 32 to 37 must hold the MVA base.');
    this.network = emptyNetwork(nameOf(title.text.slice(layouts.TITLE_NAME_COLUMN)), baseMva);
    // A unit may regulate a bus that is listed after its own.
    for (const [bus, card] of busLines.map((line) => this.addBus(line))) this.addEquipment(bus, card);
    for (const line of branchLines) this.addBranch(this.card(line, layouts.BRANCH_CARD));
    this.addAreas(sections.get('interchange') ?? []);
    for (const [section, lines] of sections) {
      if (['bus', 'branch', 'interchange'].includes(section)) continue;
      const what =
        { loss: 'The names of loss zones', tie: 'The metered ends of tie lines' }[section] ??
        `The ${quoted(section)} cards`;
      for (const { line } of lines) this.notes.add(`${what} are not modelled.`, line);
    }
    for (const { line } of stray) this.notes.add('A line outside every section was skipped.', line);
  }

  private card<Field extends string>({ text, line }: Line, layout: CardLayout<Field>): Card<Field> {
    return new Card(text, { file: this.file.name, line }, layout);
  }

  private busOf<Field extends string>(card: Card<Field>, field: Field): Bus {
    const number = card.number(field);
    return this.buses.get(number) ?? card.fail(`bus ${number} is not in the bus data.`);
  }

  private addBus(line: Line): [Bus, BusCard] {
    const card = this.card(line, layouts.BUS_CARD);
    const number = this.card(line, layouts.BUS_NUMBER).code('bus number', 99_999);
    if (this.buses.has(number)) card.fail(`bus ${number} is listed twice.`);
    card.require('generation Mvar');
    const type = card.code('bus type', BUS_TYPE.isolated);
    const hasVoltageLimits = type === BUS_TYPE.heldWithinLimits;
    const bus: Bus = {
      id: String(number),
      name: nameOf(line.text.slice(...layouts.BUS_NAME_COLUMNS)),
      area: String(card.number('area')),
      zone: String(card.number('zone')),
      baseKv: card.nonNegative('base kV'),
      reference: type === BUS_TYPE.swing,
      isolated: type === BUS_TYPE.isolated,
      vmPu: card.nonNegative('voltage'),
      vaDeg: card.number('angle'),
      minVmPu: hasVoltageLimits ? card.positiveOrNone('minimum') : undefined,
      maxVmPu: hasVoltageLimits ? card.positiveOrNone('maximum') : undefined,
    };
    this.buses.set(number, bus);
    this.network.buses.push(bus);
    return [bus, card];
  }

  private addEquipment({ id: bus }: Bus, card: BusCard): void {
    const { loads, shunts, baseMva } = this.network;
    const load = { pMw: card.number('load MW'), qMvar: card.number('load Mvar') };
    if (load.pMw !== 0 || load.qMvar !== 0) loads.push({ id: `L${bus}-1`, bus, closed: true, ...load });
    const shunt = { gMw: card.number('conductance') * baseMva, bMvar: card.number('susceptance') * baseMva };
    if (shunt.gMw !== 0 || shunt.bMvar !== 0) shunts.push({ id: `S${bus}-1`, bus, closed: true, ...shunt });
    this.addGenerator(bus, card);
  }

  private addGenerator(bus: string, card: BusCard): void {
    const type = card.number('bus type');
    const regulatesVoltage = type === BUS_TYPE.generator || type === BUS_TYPE.swing;
    const output = { pMw: card.number('generation MW'), qMvar: card.number('generation Mvar') };
    if (!regulatesVoltage && output.pMw === 0 && output.qMvar === 0) return;
    const limits = { minMvar: card.number('minimum'), maxMvar: card.number('maximum') };
    const hasLimits = regulatesVoltage && (limits.minMvar !== 0 || limits.maxMvar !== 0);
    const regulated =
      regulatesVoltage && card.number('controlled bus') !== 0 ? this.busOf(card, 'controlled bus').id : bus;
    this.network.generators.push({
      id: `G${bus}-1`,
      bus,
      closed: true,
      ...output,
      ...(hasLimits && limits),
      regulatesVoltage,
      vmPu: card.positiveOrNone('desired voltage') ?? card.positiveOrNone('voltage') ?? 1,
      regulatedBus: regulated === bus ? undefined : regulated,
    });
  }

  /** Many files give every parallel circuit the same number, or 0. */
  private branchId(stem: string, circuit: number): string {
    let id = circuit > 0 ? `${stem}-${circuit}` : this.circuits.next(stem);
    while (this.branchIds.has(id)) id = this.circuits.next(stem);
    this.branchIds.add(id);
    return id;
  }

  private addBranch(card: BranchCard): void {
    const from = this.busOf(card, 'tap bus').id;
    const to = this.busOf(card, 'impedance bus').id;
    if (from === to) card.fail(`the branch has both ends at bus ${from}.`);
    card.require('reactance');
    const ratio = card.nonNegative('ratio');
    const shiftDeg = card.number('angle');
    const isLine =
      card.code('branch type', BRANCH_TYPE.phaseShifter) === BRANCH_TYPE.line && ratio === 0 && shiftDeg === 0;
    this.network.branches.push({
      id: this.branchId(`${from}-${to}`, card.code('circuit', 99)),
      from,
      to,
      fromClosed: true,
      toClosed: true,
      rPu: card.number('resistance'),
      xPu: card.number('reactance'),
      bPu: card.number('charging'),
      ratio: ratio === 0 ? 1 : ratio,
      shiftDeg,
      ratingMva: card.positiveOrNone('first rating'),
      emergencyRatingMva: card.positiveOrNone('second rating'),
      shortTimeRatingMva: card.positiveOrNone('third rating'),
      transformer: isLine ? undefined : this.taps(card),
    });
  }

  private taps(card: BranchCard): Transformer {
    const type = card.number('branch type');
    if (type < BRANCH_TYPE.voltageControl) return {};
    const [least, most, step] = [card.number('least tap'), card.number('greatest tap'), card.nonNegative('step')];
    const [minimum, maximum] = [card.number('minimum'), card.number('maximum')];
    const steps = step === 0 ? FINE_STEPS : Math.round((most - least) / step);
    const positions = Math.min(steps + 1, MOST_POSITIONS);
    if (most <= least || steps < 1 || (type !== BRANCH_TYPE.phaseShifter && least <= 0)) {
      this.notes.add('A transformer under control has no range of taps, and stays fixed.', card.place.line);
      return {};
    }
    if (type === BRANCH_TYPE.phaseShifter) {
      return { phaseShifter: { minDeg: least, maxDeg: most, positions, control: { minMw: minimum, maxMw: maximum } } };
    }
    const holdsVoltage =
      type === BRANCH_TYPE.voltageControl && card.number('controlled bus') !== 0 && minimum > 0 && maximum > 0;
    if (!holdsVoltage) this.notes.add('Taps that hold no band of voltage stay where they are.', card.place.line);
    const control = holdsVoltage
      ? { bus: this.busOf(card, 'controlled bus').id, minVmPu: minimum, maxVmPu: maximum }
      : undefined;
    return { tapChanger: { minRatio: least, maxRatio: most, positions, control } };
  }

  private addAreas(lines: Line[]): void {
    const areas = new Map<string, Area>();
    for (const line of lines) {
      const card = this.card(line, layouts.AREA_CARD);
      const schedule = this.card(line, layouts.EXPORT_CARD);
      const id = String(card.number('area'));
      if (areas.has(id)) card.fail(`area ${id} is listed twice.`);
      areas.set(id, {
        id,
        name: nameOf(line.text.slice(layouts.AREA_NAME_COLUMN)),
        exportMw: schedule.number('export'),
        toleranceMw: schedule.nonNegative('tolerance'),
        slackBus: card.number('slack bus') === 0 ? undefined : this.busOf(card, 'slack bus').id,
      });
    }
    for (const { area } of this.network.buses) if (area && !areas.has(area)) areas.set(area, { id: area });
    this.network.areas = [...areas.values()];
  }
}

export function readCdf(file: SourceFile): Case {
  const { network, notes } = new CdfReader(file);
  return { network, notes: notes.list() };
}

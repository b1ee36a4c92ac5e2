// MATPOWER case format, versions 1 and 2.
import { quoted } from '../../engine/errors';
import {
  type Branch,
  type Bus,
  type DcLine,
  type Generator,
  type Load,
  type Network,
  type Shunt,
} from '../../engine/network/network';
import { type Case, emptyNetwork, Notes } from '../case';
import { CircuitCounter, nameOf } from '../element-ids';
import { LIMITS, overLimit } from '../limits';
import type { SourceFile } from '../source-file';
import { CaseStruct, type Row } from './case-struct';
import { BRANCH, BUS, DC_LINE, GEN } from './columns';
import { generatorKind } from './generator-kinds';
import { readCosts } from './read-costs';

const FULL_TURN_DEG = 360;

class MatpowerReader {
  readonly notes = new Notes();
  private readonly ids = new CircuitCounter();
  private readonly busesByNumber = new Map<number, Bus>();
  private readonly regulatedBuses = new Set<Bus>();
  private readonly loads: Load[] = [];
  private readonly shunts: Shunt[] = [];

  constructor(private readonly struct: CaseStruct) {}

  network(): Network {
    const { struct, loads, shunts } = this;
    for (const field of ['baseMVA', 'bus', 'gen', 'branch']) struct.require(field);
    if (struct.rowCount('bus') > LIMITS.buses) struct.fail(overLimit(LIMITS.buses, 'buses'));
    const version = struct.take('version');
    if (typeof version?.value === 'string' && !['1', '2'].includes(version.value)) {
      struct.fail(`Tieline reads versions 1 and 2 of the format, not ${quoted(version.value)}.`, version.line);
    }
    const busNames = struct.texts('bus_name', 'bus');
    const branchNames = struct.texts('branch_name', 'branch');
    const buses = struct.rows('bus', BUS.VMIN, (row) => this.bus(row, busNames[row.index]));
    const areas = new Set(buses.map(({ area }) => area ?? ''));
    const network: Network = {
      ...emptyNetwork(nameOf(struct.name), struct.positiveNumber('baseMVA'), struct.positiveNumber('freq')),
      areas: [...areas].map((id) => ({ id })),
      buses,
      generators: this.generators(),
      branches: struct.rows('branch', BRANCH.BR_STATUS, (row) => this.branch(row, branchNames[row.index])),
      dcLines: struct.rows('dcline', DC_LINE.LOSS1, (row) => this.dcLine(row)),
      loads,
      shunts,
    };
    this.replaceIdleReference(network);
    for (const [field, { line }] of struct.unread) this.notes.add(`mpc.${field} is not modelled.`, line);
    return network;
  }

  /** When no unit runs on any reference bus, MATPOWER takes the first PV bus that has one. */
  private replaceIdleReference({ buses, generators }: Network): void {
    const held = new Set(generators.filter((unit) => unit.closed && unit.regulatesVoltage).map(({ bus }) => bus));
    const references = buses.filter(({ reference }) => reference);
    if (references.length === 0 || references.some(({ id }) => held.has(id))) return;
    const first = buses.find(({ id, isolated }) => held.has(id) && !isolated);
    if (!first) return;
    for (const bus of references) bus.reference = false;
    first.reference = true;
    this.notes.add(
      `No unit runs on reference bus ${references[0].id}, so bus ${first.id} takes its place, as in MATPOWER.`,
    );
  }

  private busAt(row: Row, column: number): Bus {
    const number = row.number(column);
    return this.busesByNumber.get(number) ?? row.fail(`bus ${number} is not in the bus table.`);
  }

  private bus(row: Row, name: string | undefined): Bus {
    const number = row.number(BUS.BUS_I);
    if (!Number.isSafeInteger(number) || number < 0) row.refuse(BUS.BUS_I, 'a whole bus number');
    if (this.busesByNumber.has(number)) row.fail(`bus ${number} is listed twice.`);
    const type = row.number(BUS.BUS_TYPE);
    if (!Number.isInteger(type) || type < BUS.PQ || type > BUS.NONE) row.refuse(BUS.BUS_TYPE, 'a bus type from 1 to 4');
    const bus: Bus = {
      id: String(number),
      name: nameOf(name),
      area: String(row.number(BUS.BUS_AREA)),
      zone: String(row.number(BUS.ZONE)),
      baseKv: row.nonNegative(BUS.BASE_KV),
      reference: type === BUS.REF,
      isolated: type === BUS.NONE,
      vmPu: row.nonNegative(BUS.VM),
      vaDeg: row.number(BUS.VA),
      minVmPu: row.positive(BUS.VMIN),
      maxVmPu: row.positive(BUS.VMAX),
    };
    this.busesByNumber.set(number, bus);
    if (type !== BUS.PQ) this.regulatedBuses.add(bus);
    this.addLoadAndShunt(row, bus.id);
    if (row.holdsAny(BUS.LAM_P, row.width))
      this.notes.add('Bus columns past 13 (stored prices) were left out.', row.line);
    return bus;
  }

  private addLoadAndShunt(row: Row, bus: string): void {
    if (row.holdsAny(BUS.PD, BUS.QD)) {
      this.loads.push({ id: `L${bus}-1`, bus, closed: true, pMw: row.number(BUS.PD), qMvar: row.number(BUS.QD) });
    }
    if (row.holdsAny(BUS.GS, BUS.BS)) {
      this.shunts.push({ id: `S${bus}-1`, bus, closed: true, gMw: row.number(BUS.GS), bMvar: row.number(BUS.BS) });
    }
  }

  private generators(): Generator[] {
    const { struct } = this;
    const [names, fuels, types] = ['gen_name', 'genfuel', 'gentype'].map((field) => struct.texts(field, 'gen'));
    const costs = readCosts(struct, this.notes);
    const generators = struct.rows('gen', GEN.PMIN, (row): Generator => {
      const bus = this.busAt(row, GEN.GEN_BUS);
      this.noteGeneratorExtras(row);
      return {
        id: this.ids.next(`G${bus.id}`),
        name: nameOf(names[row.index]),
        kind: generatorKind(fuels[row.index], types[row.index]),
        bus: bus.id,
        closed: row.number(GEN.GEN_STATUS) > 0,
        pMw: row.number(GEN.PG),
        qMvar: row.number(GEN.QG),
        minMw: row.limit(GEN.PMIN),
        maxMw: row.limit(GEN.PMAX),
        minMvar: row.limit(GEN.QMIN),
        maxMvar: row.limit(GEN.QMAX),
        mvaBase: row.positive(GEN.MBASE),
        regulatesVoltage: this.regulatedBuses.has(bus),
        vmPu: this.setPoint(row, bus),
        participation: row.positive(GEN.APF) ?? 0,
        cost: costs[row.index],
        rampMwPerMin: row.positive(GEN.RAMP_AGC),
      };
    });
    // A column of zeros says nothing about who takes part.
    if (generators.every(({ participation }) => participation === 0)) {
      for (const generator of generators) generator.participation = undefined;
    }
    return generators;
  }

  private setPoint(row: Row, bus: Bus): number {
    const isUsed = this.regulatedBuses.has(bus) && !bus.isolated && row.number(GEN.GEN_STATUS) > 0;
    return row.positive(GEN.VG) ?? (isUsed ? row.refuse(GEN.VG, 'a voltage above 0') : 1);
  }

  private noteGeneratorExtras(row: Row): void {
    const note = (first: number, last: number, message: string) => {
      if (row.holdsAny(first, last)) this.notes.add(message, row.line);
    };
    note(GEN.PC1, GEN.QC2MAX, 'Sloped capability curves are not modelled; the fixed limits apply.');
    note(GEN.RAMP_10, GEN.RAMP_Q, 'Reserve and reactive ramp rates are not modelled.');
    note(GEN.MU_PMAX, row.width, 'Generator columns past 21 (stored prices) were left out.');
  }

  private branch(row: Row, name: string | undefined): Branch {
    const from = this.busAt(row, BRANCH.F_BUS);
    const to = this.busAt(row, BRANCH.T_BUS);
    if (from === to) row.fail(`the branch has both ends at bus ${from.id}.`);
    // MATPOWER takes a branch to an isolated bus out altogether.
    const closed = row.number(BRANCH.BR_STATUS) !== 0 && !from.isolated && !to.isolated;
    const tap = row.nonNegative(BRANCH.TAP);
    const shiftDeg = row.number(BRANCH.SHIFT);
    const changesVoltage = from.baseKv !== to.baseKv && from.baseKv > 0 && to.baseKv > 0;
    this.noteBranchExtras(row);
    return {
      id: this.ids.next(`${from.id}-${to.id}`),
      name: nameOf(name),
      from: from.id,
      to: to.id,
      fromClosed: closed,
      toClosed: closed,
      rPu: row.number(BRANCH.BR_R),
      xPu: row.number(BRANCH.BR_X),
      bPu: row.number(BRANCH.BR_B),
      ratio: tap === 0 ? 1 : tap,
      shiftDeg,
      ratingMva: row.positive(BRANCH.RATE_A),
      emergencyRatingMva: row.positive(BRANCH.RATE_B),
      shortTimeRatingMva: row.positive(BRANCH.RATE_C),
      transformer: tap !== 0 || shiftDeg !== 0 || changesVoltage ? {} : undefined,
    };
  }

  private noteBranchExtras(row: Row): void {
    const least = row.limit(BRANCH.ANGMIN) ?? 0;
    const most = row.limit(BRANCH.ANGMAX) ?? 0;
    if ((least !== 0 && least > -FULL_TURN_DEG) || (most !== 0 && most < FULL_TURN_DEG)) {
      this.notes.add('Limits on the angle across a branch are not modelled.', row.line);
    }
    if (row.holdsAny(BRANCH.PF, row.width))
      this.notes.add('Branch columns past 13 (stored flows) were left out.', row.line);
  }

  /** What arrives is what is sent, less LOSS0 + LOSS1·PF. MATPOWER gives reactive power as injected. */
  private dcLine(row: Row): DcLine {
    const from = this.busAt(row, DC_LINE.F_BUS).id;
    const to = this.busAt(row, DC_LINE.T_BUS).id;
    const sentMw = row.number(DC_LINE.PF);
    this.notes.add(
      'A DC line is a fixed injection at each end; its voltage control and limits are not modelled.',
      row.line,
    );
    return {
      id: this.ids.next(`DC${from}-${to}`),
      from,
      to,
      closed: row.number(DC_LINE.BR_STATUS) > 0,
      pFromMw: sentMw,
      qFromMvar: 0 - row.number(DC_LINE.QF),
      pToMw: row.number(DC_LINE.LOSS0) + row.number(DC_LINE.LOSS1) * sentMw - sentMw,
      qToMvar: 0 - row.number(DC_LINE.QT),
    };
  }
}

export function readMatpower(file: SourceFile): Case {
  const reader = new MatpowerReader(new CaseStruct(file));
  return { network: reader.network(), notes: reader.notes.list() };
}

// PSS/E's transformer is  I ─ (t1∠φ : 1) ─ Z ─ (1 : t2) ─ J,  with its magnetising branch at bus I.
import { quoted } from '../../engine/errors';
import { seriesImpedance } from '../../engine/network/admittance';
import type { Branch, Bus } from '../../engine/network/network';
import { nameOf } from '../element-ids';
import { type Correction, type CorrectionTables, readCorrectionTables } from './correction-tables';
import type { RawModel } from './raw-model';
import { admittanceOrNone, readEnds, readRatings, requireApart } from './read-branches';
import type { PsseRecord, RecordReader } from './records';
import { parseVectorGroup, sequenceOf, STAR_POINT, type WindingGroup } from './vector-groups';
import { Winding } from './windings';

const CZ = { systemBase: 1, windingBase: 2, loadLoss: 3 } as const;
const CM = { admittance: 1, noLoadLoss: 2 } as const;
const WATTS_PER_MW = 1e6;
const PAIRS = ['1-2', '2-3', '3-1'];
/** The STAT that takes each winding out by itself. */
const WINDING_OUT = [4, 2, 3];

interface Impedance {
  rPu: number;
  xPu: number;
}

/** An impedance with a table's factor for a winding's present tap. */
function corrected(impedance: Impedance, impedanceCorrection: Correction, { ratio, shiftDeg }: Winding): Impedance {
  const pair = { id: 'pair', from: 'from', to: 'to', ratio, shiftDeg, transformer: { impedanceCorrection } };
  const { re, im } = seriesImpedance({ ...pair, ...impedance, bPu: 0, fromClosed: true, toClosed: true });
  return { rPu: re, xPu: im };
}

class TransformerRecord {
  private readonly head: PsseRecord;
  private readonly impedances: PsseRecord;
  private readonly windings: Winding[];
  private readonly groups?: WindingGroup[];

  constructor(
    private readonly model: RawModel,
    private readonly tables: CorrectionTables,
    reader: RecordReader,
  ) {
    const { layouts } = model.file;
    const head = (this.head = reader.record(layouts.transformer));
    this.impedances = reader.record(layouts.impedances);
    const buses = (head.integer('K', 0) === 0 ? ['I', 'J'] : ['I', 'J', 'K']).map((field) => model.busOf(head, field));
    requireApart(head, buses);
    this.windings = buses.map((at) => new Winding(model, reader.record(layouts.winding), at, head.code('CW', 1, 3, 1)));
    const vectorGroup = head.text('VECGRP');
    this.groups = vectorGroup === '' ? undefined : parseVectorGroup(vectorGroup, buses.length);
    if (vectorGroup !== '' && !this.groups)
      model.note(head, `The vector group ${quoted(vectorGroup)} is not modelled.`);
  }

  add(): void {
    if (this.windings.length === 2) this.addTwoWinding();
    else this.addThreeWinding();
  }

  private pairMva(pair: string): number {
    return this.impedances.positiveOrNone(`SBASE${pair}`) ?? this.model.network.baseMva;
  }

  /** The base of a pair is its rating only where the impedance is given on it. */
  private ratedMva(pair: string): number | undefined {
    return this.head.integer('CZ', CZ.systemBase) === CZ.systemBase ? undefined : this.pairMva(pair);
  }

  /** Between two windings, on the system's MVA base and the windings' own voltages. */
  private impedance(pair: string): Impedance {
    const { impedances } = this;
    const code = this.head.code('CZ', 1, 3, CZ.systemBase);
    const r = impedances.number(`R${pair}`, 0);
    const x = impedances.number(`X${pair}`);
    if (code === CZ.systemBase) return { rPu: r, xPu: x };
    const toSystem = this.model.network.baseMva / this.pairMva(pair);
    if (code === CZ.windingBase) return { rPu: r * toSystem, xPu: x * toSystem };
    // R is the load loss in watts, and X is |Z|.
    const resistance = r / WATTS_PER_MW / this.pairMva(pair);
    if (resistance > Math.abs(x)) impedances.fail(`the load loss R${pair} is more than the impedance X${pair} allows.`);
    return { rPu: resistance * toSystem, xPu: Math.sign(x) * Math.sqrt(x ** 2 - resistance ** 2) * toSystem };
  }

  private magnetising(): Branch['fromShunt'] {
    const { head } = this;
    const [first, second] = [head.number('MAG1', 0), head.number('MAG2', 0)];
    if (head.code('CM', 1, 2, CM.admittance) === CM.admittance) return admittanceOrNone(first, second);
    // The no-load loss in watts and the exciting current, both at winding 1's rated voltage.
    const toSystem = 1 / this.model.network.baseMva / this.windings[0].nominalRatio ** 2;
    const g = (first / WATTS_PER_MW) * toSystem;
    const y = second * this.pairMva('1-2') * toSystem;
    if (g > Math.abs(y))
      this.model.note(head, 'A no-load loss is more than its exciting current allows; only the loss was kept.');
    return admittanceOrNone(g, 0 - Math.sqrt(Math.max(0, y ** 2 - g ** 2)));
  }

  /** Beside the connections, the bases on which a `.seq` file will give its impedances. */
  private sequence(pair: string, toRatio: number, connections: Branch['sequence']): Branch['sequence'] {
    const pairMva = this.pairMva(pair) === this.model.network.baseMva ? this.ratedMva(pair) : this.pairMva(pair);
    if (!connections && !pairMva && toRatio === 1) return undefined;
    return { ...connections, pairMva, toRatio: toRatio === 1 ? undefined : toRatio };
  }

  /** Moving t2 to the other side gives the ratio t1/t2 and the impedance Z·t2². */
  private addTwoWinding(): void {
    const { model, head, groups } = this;
    const [first, second] = this.windings;
    const { rPu, xPu } = this.impedance('1-2');
    const closed = head.isInService('STAT');
    const { id, name, from, to } = readEnds(model, head);
    model.network.branches.push({
      id,
      name,
      from,
      to,
      fromClosed: closed,
      toClosed: closed,
      rPu: rPu * second.ratio ** 2,
      xPu: xPu * second.ratio ** 2,
      bPu: 0,
      ratio: first.ratio / second.ratio,
      shiftDeg: first.shiftDeg,
      fromShunt: this.magnetising(),
      toShunt: undefined,
      ...readRatings(model, first.record, 'XFRRAT'),
      transformer: {
        ratedMva: this.ratedMva('1-2'),
        ...first.taps(second.ratio),
        impedanceCorrection: first.correction(this.tables, second.ratio),
      },
      sequence: this.sequence('1-2', second.ratio, groups && sequenceOf(groups[0], groups[1], first.shiftDeg)),
    });
  }

  /** With ZCOD 1 a winding's table corrects the impedance to the next winding, not its own leg. */
  private get correctsPairs(): boolean {
    return this.head.code('ZCOD', 0, 1, 0) === 1;
  }

  /** Z1 = (Z12 + Z31 − Z23)/2, and so round. */
  private legImpedances(): Impedance[] {
    const pairs = this.windings.map((winding, k) => {
      const correction = this.correctsPairs ? winding.correction(this.tables, 1) : undefined;
      if (!correction) return this.impedance(PAIRS[k]);
      this.model.note(
        this.head,
        'A correction between two of three windings (ZCOD 1) was applied once, at the present taps.',
      );
      return corrected(this.impedance(PAIRS[k]), correction, winding);
    });
    const half = (k: number, part: keyof Impedance) =>
      (pairs[k][part] + pairs[(k + 2) % 3][part] - pairs[(k + 1) % 3][part]) / 2;
    return pairs.map((_, k) => ({ rPu: half(k, 'rPu'), xPu: half(k, 'xPu') }));
  }

  private starBus(id: string): Bus {
    const { substation, area, zone, baseKv } = this.windings[0].at.bus;
    const voltage = { vmPu: this.impedances.nonNegative('VMSTAR', 1), vaDeg: this.impedances.number('ANSTAR', 0) };
    const name = nameOf(this.head.text('NAME'));
    return { id, name, kind: 'star', substation, area, zone, baseKv, reference: false, isolated: false, ...voltage };
  }

  private addThreeWinding(): void {
    const { model, head, windings, groups } = this;
    const circuit = head.identifier('CKT');
    const status = head.code('STAT', 0, 4, 1);
    const star = this.starBus(
      model.claim(`T${windings.map(({ at }) => at.number).join('-')}-${circuit}`, head.place.line),
    );
    const group = star.id.slice(1);
    model.network.buses.push(star);
    this.legImpedances().forEach((impedance, k) => {
      const winding = windings[k];
      const closed = status !== 0 && status !== WINDING_OUT[k];
      const others = windings.filter((other) => other !== winding).map(({ at }) => at);
      model.network.branches.push({
        id: model.claim(`${group}-W${k + 1}`, head.place.line),
        name: star.name,
        from: model.terminal(winding.at, '3', circuit, others),
        to: star.id,
        fromClosed: closed,
        toClosed: closed,
        ...impedance,
        bPu: 0,
        ratio: winding.ratio,
        shiftDeg: winding.shiftDeg,
        fromShunt: k === 0 ? this.magnetising() : undefined,
        toShunt: undefined,
        ...readRatings(model, winding.record, 'XFRRAT'),
        transformer: {
          group,
          ...winding.taps(1),
          impedanceCorrection: this.correctsPairs ? undefined : winding.correction(this.tables, 1),
        },
        sequence: this.sequence(PAIRS[k], 1, groups && sequenceOf(groups[k], STAR_POINT, winding.shiftDeg)),
      });
    });
  }
}

export function readTransformers(model: RawModel): void {
  const tables = readCorrectionTables(model);
  model.file.each('transformer', (reader) => new TransformerRecord(model, tables, reader).add());
}

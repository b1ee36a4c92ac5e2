// Transformers' connection codes and earthing. Windings are numbered as in the RAW file.
import { Complex } from '../../../engine/linear/complex';
import type { Branch } from '../../../engine/network/network';
import type { BranchSequence, Winding } from '../../../engine/network/sequence-data';
import type { PsseRecord } from '../records';
import { type Impedance, type SequenceModel, busNumber, impedanceIn } from './sequence-model';

type Connection = Winding['connection'];

const UNIT = { systemBase: 1, windingBase: 2, ohms: 3 } as const;
/** Codes from 11 on repeat the first four, but give three windings' impedances by pairs. */
const NEWER = 10;
const [EARTHED, DELTA] = ['earthed-star', 'delta'] as const;

/** Codes 6 and 7 have an earthing transformer on the delta side. */
const TWO_WINDINGS = new Map<number, [Connection, Connection]>([
  [1, [EARTHED, EARTHED]],
  [2, [EARTHED, DELTA]],
  [3, [DELTA, EARTHED]],
  [4, [DELTA, DELTA]],
  [6, [EARTHED, DELTA]],
  [7, [DELTA, EARTHED]],
]);
/** A leg runs from its bus to the star. */
const LEGS = new Map<string, [Connection, Connection]>([
  ['1', [EARTHED, EARTHED]],
  ['2', [EARTHED, DELTA]],
  ['3', [DELTA, EARTHED]],
  ['4', ['star', EARTHED]],
  ['5', [EARTHED, EARTHED]],
]);
const LEG_CODES = new Map([
  [1, '511'],
  [2, '113'],
  [3, '313'],
  [4, '333'],
  [5, '121'],
]);
const ORDERS = ['IJK', 'IKJ', 'JIK', 'JKI', 'KIJ', 'KJI'];

const complexOf = (impedance?: Impedance) => new Complex(impedance?.rPu ?? 0, impedance?.xPu ?? 0);
const plain = ({ re, im, absSquared }: Complex) => (absSquared === 0 ? undefined : { rPu: re, xPu: im });

function earthPath(impedance: Complex): BranchSequence['zeroToShunt'] {
  const { re, im } = impedance.inverse();
  return impedance.absSquared === 0 ? undefined : { gPu: re, bPu: im };
}

class TransformerRecord {
  private readonly code: number;
  private readonly isNewer: boolean;

  constructor(
    private readonly model: SequenceModel,
    private readonly record: PsseRecord,
  ) {
    const code = record.code('CC', 1, 999, 4);
    this.isNewer = code > NEWER && code <= NEWER + 4;
    this.code = this.isNewer ? code - NEWER : code;
    if (impedanceIn(record, 'RNUTRL', 'XNUTRL'))
      model.note(record, 'A common neutral impedance (RNUTRL, XNUTRL) is not modelled.');
  }

  readTwoWindings(): void {
    const { model, record, code } = this;
    const branch = model.branch(record, 'I', 'J', 'ICKT')?.branch;
    const connections = TWO_WINDINGS.get(code);
    if (!connections) this.noteUnknown();
    if (!branch || !connections) return;
    const leakage = this.leakage(1, branch).scaled((branch.sequence?.toRatio ?? 1) ** 2);
    const sequence = { ...branch.sequence, zero: plain(leakage) };
    if (code === 4) {
      branch.sequence = { ...sequence, ...blocked(branch.sequence) };
      return;
    }
    // Where one side has the only neutral, older files give its impedance in the first field, whichever side that is.
    const only = (bus: string) => this.neutral(1, branch, bus).plus(this.neutral(2, branch, bus));
    const winding = (side: 0 | 1, bus: string, known?: Winding): Winding => {
      const neutral = code === 1 ? this.neutral(side + 1, branch, bus) : only(bus);
      const earthing = connections[side] === EARTHED && code < 4 ? plain(neutral) : undefined;
      return { ...known, connection: connections[side], earthing };
    };
    branch.sequence = {
      ...sequence,
      fromWinding: winding(0, branch.from, sequence.fromWinding),
      toWinding: winding(1, branch.to, sequence.toWinding),
      zeroFromShunt: code === 7 ? earthPath(only(branch.from).scaled(3)) : undefined,
      zeroToShunt: code === 6 ? earthPath(only(branch.to).scaled(3)) : undefined,
    };
  }

  readThreeWindings(hasOneNeutral: boolean): void {
    const legs = this.legs();
    const digits = LEG_CODES.get(this.code) ?? String(this.code);
    const connections = Array.from(digits).flatMap((digit) => (LEGS.has(digit) ? [LEGS.get(digit) ?? []] : []));
    if (connections.length < 3) this.noteUnknown();
    if (legs.length < 3 || connections.length < 3) return;
    const leakages = this.legLeakages(legs);
    const firstEarthPath = digits.search(/[235]/);
    legs.forEach((leg, k) => {
      const [atBus, atStar] = connections[k];
      const field = hasOneNeutral ? 1 : k + 1;
      const neutral = hasOneNeutral && k !== firstEarthPath ? Complex.ZERO : this.neutral(field, leg, leg.from);
      // In a delta it lies in series with the winding; with a 5, between the star and earth.
      const isAtStar = digits[k] === '5' && !this.isNewer;
      const isInNeutral = atBus === EARTHED && !isAtStar;
      const own = leakages[k] ?? complexOf(leg);
      leg.sequence = {
        ...leg.sequence,
        zero: plain(atBus === DELTA ? own.plus(neutral.scaled(3)) : own),
        fromWinding: {
          ...leg.sequence?.fromWinding,
          connection: atBus,
          earthing: isInNeutral ? plain(neutral) : undefined,
        },
        toWinding: { connection: atStar },
        zeroToShunt: isAtStar ? earthPath(neutral.scaled(3)) : undefined,
      };
    });
  }

  private noteUnknown(): void {
    const code = this.record.integer('CC');
    this.model.note(
      this.record,
      `Connection code ${code} is not modelled; the transformer keeps the case's windings, or the default.`,
    );
  }

  private legs(): Branch[] {
    const { model, record } = this;
    const groups = ORDERS.map((order) => Array.from(order, (field) => busNumber(record, field)).join('-'));
    const ids = (leg: number) => groups.map((group) => `${group}-${record.identifier('ICKT')}-W${leg}`);
    const first = model.find('branches', record, ...ids(1));
    return first ? [first, ...[2, 3].flatMap((leg) => model.find('branches', record, ...ids(leg)) ?? [])] : [];
  }

  private perWindingBase({ sequence, transformer }: Branch): number {
    const { baseMva } = this.model.network;
    return baseMva / (sequence?.pairMva ?? transformer?.ratedMva ?? baseMva);
  }

  private leakage(field: number, branch: Branch): Complex {
    const isOnWindingBase = this.record.code('CZ0', 1, UNIT.windingBase, UNIT.systemBase) === UNIT.windingBase;
    return complexOf(
      impedanceIn(this.record, `R0${field}`, `X0${field}`, isOnWindingBase ? this.perWindingBase(branch) : 1),
    );
  }

  /** None where the file leaves them as in the positive sequence. From pairs, Z1 = (Z12 + Z31 − Z23)/2. */
  private legLeakages(legs: Branch[]): (Complex | undefined)[] {
    const given = legs.map((leg, k) => this.leakage(k + 1, leg));
    if (!this.isNewer) return given.map((impedance) => (impedance.absSquared === 0 ? undefined : impedance));
    const pairs = given.map((pair, k) =>
      pair.absSquared > 0 ? pair : complexOf(legs[k]).plus(complexOf(legs[(k + 1) % 3])),
    );
    return pairs.map((pair, k) =>
      pair
        .plus(pairs[(k + 2) % 3])
        .minus(pairs[(k + 1) % 3])
        .scaled(0.5),
    );
  }

  private neutral(field: number, branch: Branch, bus: string): Complex {
    const { model, record } = this;
    const given = complexOf(impedanceIn(record, `RG${field}`, `XG${field}`));
    const unit = record.code('CZG', 1, UNIT.ohms, UNIT.systemBase);
    if (given.absSquared === 0 || unit === UNIT.systemBase) return given;
    return given.scaled(
      unit === UNIT.ohms ? model.perOhm(record, bus, model.network.baseMva) : this.perWindingBase(branch),
    );
  }
}

/** No path at all. The windings of the case's vector group keep their shape, and so their shift, but lose their earth. */
function blocked({ fromWinding, toWinding }: BranchSequence = {}): BranchSequence {
  const unearthed = (winding?: Winding): Winding => ({
    ratedKv: winding?.ratedKv,
    connection: !winding || winding.connection === DELTA ? DELTA : 'star',
  });
  return { fromWinding: unearthed(fromWinding), toWinding: unearthed(toWinding) };
}

export const readTwoWindings = (model: SequenceModel, record: PsseRecord): void =>
  new TransformerRecord(model, record).readTwoWindings();

/** Before version 33 a record has one earthing impedance, for the first leg that leads to earth. */
export const readThreeWindings = (model: SequenceModel, record: PsseRecord, hasOneNeutral: boolean): void =>
  new TransformerRecord(model, record).readThreeWindings(hasOneNeutral);

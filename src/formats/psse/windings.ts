// One winding of a transformer: its ratio in per unit of its bus's base voltage, its taps and their control.
import type { PhaseShifter, TapChanger, Transformer } from '../../engine/network/control-data';
import type { Correction, CorrectionTables } from './correction-tables';
import type { RawBus, RawModel } from './raw-model';
import type { PsseRecord } from './records';

const CW = { busBase: 1, kilovolts: 2, windingBase: 3 } as const;
const COD = { voltage: 1, reactiveFlow: 2, activeFlow: 3, dcLine: 4, asymmetricActiveFlow: 5 } as const;
const MOST_POSITIONS = 10_000;
/** PSS/E moves a phase shifter continuously. */
const ANGLE_STEP_DEG = 0.01;
/** No ratio lies outside these, so a table that does is of angles. */
const [LEAST_RATIO, GREATEST_RATIO] = [0.5, 1.5];

export class Winding {
  readonly ratio: number;
  readonly shiftDeg: number;
  /** Its rated voltage over its bus's base voltage. */
  readonly nominalRatio: number;
  /** What turns WINDV, RMA and RMI into ratios. */
  private readonly scale: number;
  private readonly mode: number;

  constructor(
    private readonly model: RawModel,
    readonly record: PsseRecord,
    readonly at: RawBus,
    private readonly unitCode: number,
  ) {
    const { baseKv } = at.bus;
    const nominalKv = record.nonNegative('NOMV', 0);
    if (baseKv === 0 && (unitCode === CW.kilovolts || (unitCode === CW.windingBase && nominalKv > 0))) {
      record.fail(`the winding is given in kV, but bus ${at.number} has no base voltage.`);
    }
    this.nominalRatio = nominalKv > 0 && baseKv > 0 ? nominalKv / baseKv : 1;
    this.scale = unitCode === CW.kilovolts ? 1 / baseKv : unitCode === CW.windingBase ? this.nominalRatio : 1;
    this.ratio = record.positive('WINDV', unitCode === CW.kilovolts ? baseKv : 1) * this.scale;
    this.shiftDeg = record.number('ANG', 0);
    this.mode = record.code('COD', -COD.asymmetricActiveFlow, COD.asymmetricActiveFlow, 0);
  }

  private get shiftsPhase(): boolean {
    return Math.abs(this.mode) === COD.activeFlow || Math.abs(this.mode) === COD.asymmetricActiveFlow;
  }

  /** `otherRatio` is that of the far winding, which is folded into this one's. */
  taps(otherRatio: number): Pick<Transformer, 'tapChanger' | 'phaseShifter'> {
    return this.shiftsPhase ? { phaseShifter: this.phaseShifter() } : { tapChanger: this.tapChanger(otherRatio) };
  }

  correction(tables: CorrectionTables, otherRatio: number): Correction | undefined {
    const number = this.record.integer('TAB', 0);
    if (number === 0) return undefined;
    const points = tables.get(number);
    if (!points) {
      this.note('A transformer names an impedance correction table that is not in the file, and is not corrected.');
      return undefined;
    }
    const isOfAngles = this.shiftsPhase || points[0].at < LEAST_RATIO || points[points.length - 1].at > GREATEST_RATIO;
    if (isOfAngles) return { by: 'shiftDeg', points };
    return { by: 'ratio', points: points.map((point) => ({ ...point, at: point.at / otherRatio })) };
  }

  private note(message: string): void {
    this.model.note(this.record, message);
  }

  /** Files in kV often keep the per-unit defaults for their limits. */
  private ratioLimit(field: string, fallback: number): number {
    const limit = this.record.number(field, fallback);
    const isPerUnit =
      this.unitCode === CW.kilovolts && limit <= GREATEST_RATIO && this.at.bus.baseKv > 2 * GREATEST_RATIO;
    return limit * (isPerUnit ? this.nominalRatio : this.scale);
  }

  private tapChanger(otherRatio: number): TapChanger | undefined {
    const minRatio = this.ratioLimit('RMI', 0.9) / otherRatio;
    const maxRatio = this.ratioLimit('RMA', 1.1) / otherRatio;
    const positions = Math.min(this.record.integer('NTP', 33), MOST_POSITIONS);
    if (positions >= 2 && minRatio > 0 && maxRatio > minRatio)
      return { minRatio, maxRatio, positions, control: this.voltageControl() };
    if (this.mode > 0) this.note('A transformer under control has no range of taps, and stays fixed.');
    return undefined;
  }

  private voltageControl(): TapChanger['control'] {
    const { model, record, mode } = this;
    if (mode < 0) this.note('The settings of a tap control that is switched off were left out.');
    if (mode > COD.voltage)
      this.note('Taps that control reactive flow or a DC line are not modelled, and stay where they are.');
    if (mode !== COD.voltage) return undefined;
    const controlled = model.controlledBus(record, 'CONT');
    if (!controlled) {
      this.note('A tap changer under voltage control names no bus to hold, and stays where it is.');
      return undefined;
    }
    if (record.number('CR', 0) !== 0 || record.number('CX', 0) !== 0)
      this.note('Line-drop compensation (CR, CX) is not modelled.');
    const bus = model.controlledNode(record, controlled, 'NOD');
    return { bus, minVmPu: record.positive('VMI', 0.9), maxVmPu: record.positive('VMA', 1.1) };
  }

  private phaseShifter(): PhaseShifter | undefined {
    const { record, mode } = this;
    const minDeg = record.number('RMI', 0);
    const maxDeg = record.number('RMA', 0);
    if (maxDeg <= minDeg) {
      this.note('A phase shifter has no range of angles, and stays fixed.');
      return undefined;
    }
    if (mode < 0) this.note('The settings of a tap control that is switched off were left out.');
    if (mode === COD.asymmetricActiveFlow)
      this.note("An asymmetric phase shifter's ratio is not moved with its angle.");
    const steps = Math.max(1, Math.min(Math.round((maxDeg - minDeg) / ANGLE_STEP_DEG), MOST_POSITIONS - 1));
    const control = mode > 0 ? { minMw: record.number('VMI', 0), maxMw: record.number('VMA', 0) } : undefined;
    return { minDeg, maxDeg, positions: steps + 1, control };
  }
}

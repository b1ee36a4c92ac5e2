// MATPOWER case format, version 2. What the format cannot hold is replaced by its effect at the stored state.
import { seriesImpedance } from '../../engine/network/admittance';
import type { Branch, DcLine, Generator, Network } from '../../engine/network/network';
import { type CaseNote, Notes } from '../case';
import { CircuitCounter } from '../element-ids';
import { BusBranchModel, type MergedBus, numbering } from './bus-branch';
import { FUEL_OF_KIND } from './generator-kinds';
import { noteUnwritten } from './unwritten';
import { costRows } from './write-costs';

const HEADINGS = {
  bus: 'bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin',
  gen: 'bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 ramp_q apf',
  branch: 'fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax',
  gencost: 'model startup shutdown n data',
  dcline: 'fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1',
};
const LONGEST_FUNCTION_NAME = 63;

function table(field: keyof typeof HEADINGS, rows: number[][]): string {
  const lines = rows.map((row) => `\t${row.join('\t').replaceAll('Infinity', 'Inf')};\n`);
  return `%\t${HEADINGS[field].replaceAll(' ', '\t')}\nmpc.${field} = [\n${lines.join('')}];`;
}

/** Nothing, if no element has such a text. */
function textList(field: string, texts: (string | undefined)[], unknown = ''): string[] {
  if (texts.every((text) => text === undefined)) return [];
  const literal = (text = unknown) => `\t'${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ').replaceAll("'", "''")}';\n`;
  return [`mpc.${field} = {\n${texts.map((text) => literal(text)).join('')}};`];
}

const functionName = (name: string): string =>
  name
    .replace(/\W/g, '_')
    .replace(/^(?![a-z])/i, 'case')
    .slice(0, LONGEST_FUNCTION_NAME);

class MatpowerWriter {
  readonly notes = new Notes();
  private readonly model: BusBranchModel;
  private readonly ids = new CircuitCounter();

  constructor(private readonly network: Network) {
    this.model = new BusBranchModel(network, this.notes);
    noteUnwritten(network, this.notes);
  }

  text(name: string): string {
    const { baseMva, frequencyHz, generators, dcLines } = this.network;
    const { buses, branches } = this.model;
    const costs = costRows(generators, this.notes);
    const busName = ({ bus, number }: MergedBus) => bus.name ?? (bus.id === String(number) ? undefined : bus.id);
    const blocks = [
      `function mpc = ${functionName(name)}\n% Written by Tieline.`,
      `mpc.version = '2';\nmpc.baseMVA = ${baseMva};\nmpc.freq = ${frequencyHz};`,
      table('bus', this.busRows()),
      table('gen', this.generatorRows()),
      table(
        'branch',
        branches.map(({ branch, inService }) => this.branchRow(branch, inService)),
      ),
      ...(costs.length > 0 ? [table('gencost', costs)] : []),
      ...(dcLines.length > 0
        ? [
            table(
              'dcline',
              dcLines.map((line) => this.dcLineRow(line)),
            ),
          ]
        : []),
      ...textList('bus_name', buses.map(busName)),
      ...textList(
        'gen_name',
        generators.map((unit) => unit.name),
      ),
      ...textList(
        'branch_name',
        branches.map(({ branch }) => branch.name),
      ),
      ...textList(
        'genfuel',
        generators.map(({ kind }) => kind && FUEL_OF_KIND[kind]),
        'unknown',
      ),
    ];
    return `${blocks.join('\n\n')}\n`;
  }

  private noteId(id: string, readBack: string): void {
    if (id !== readBack)
      this.notes.add('An element will have another id when read back, since MATPOWER knows only bus numbers.');
  }

  private busRows(): number[][] {
    const { buses } = this.model;
    const [areas, zones] = (['area', 'zone'] as const).map((field) =>
      numbering(
        buses.map(({ bus }) => bus[field] ?? '1'),
        0,
      ),
    );
    return buses.map(({ number, type, load, shunt, bus }) => {
      this.noteId(bus.id, String(number));
      const [area = 1, zone = 1] = [areas.get(bus.area ?? '1'), zones.get(bus.zone ?? '1')];
      const limits = [bus.maxVmPu ?? Infinity, bus.minVmPu ?? 0];
      return [
        number,
        type,
        load.re,
        load.im,
        shunt.re,
        shunt.im,
        area,
        bus.vmPu,
        bus.vaDeg,
        bus.baseKv,
        zone,
        ...limits,
      ];
    });
  }

  /** A bus has one set point, and it is for that bus. */
  private setPoint(unit: Generator): number {
    const at = this.model.at(unit.bus);
    const { vmPu, regulatedBus = unit.bus } = unit.regulatesVoltage ? unit : (at.regulator ?? unit);
    if (this.model.at(regulatedBus) === at) return vmPu;
    this.notes.add('A unit that regulates another bus now holds its own, at the stored voltage.');
    return at.bus.vmPu || 1;
  }

  private reactiveLimits({
    regulatesVoltage,
    closed,
    bus,
    qMvar,
    minMvar = -Infinity,
    maxMvar = Infinity,
  }: Generator): number[] {
    if (regulatesVoltage || !closed || !this.model.at(bus).regulator) return [maxMvar, minMvar];
    this.notes.add('A unit of fixed reactive power beside one that regulates got that power as both of its limits.');
    return [qMvar, qMvar];
  }

  private generatorRows(): number[][] {
    const { generators } = this.network;
    const hasParticipation = generators.some(({ participation }) => participation !== undefined);
    return generators.map((unit) => {
      const { number } = this.model.at(unit.bus);
      this.noteId(unit.id, this.ids.next(`G${number}`));
      const output = [unit.pMw, unit.qMvar, ...this.reactiveLimits(unit), this.setPoint(unit)];
      const rating = [unit.mvaBase ?? 0, Number(unit.closed), unit.maxMw ?? Infinity, unit.minMw ?? -Infinity];
      const capabilityCurve = [0, 0, 0, 0, 0, 0];
      const ramps = [unit.rampMwPerMin ?? 0, 0, 0, 0];
      const participation = hasParticipation ? (unit.participation ?? unit.maxMw ?? 0) : 0;
      return [number, ...output, ...rating, ...capabilityCurve, ...ramps, participation];
    });
  }

  private branchRow(branch: Branch, inService: boolean): number[] {
    const ends = [this.model.at(branch.from).number, this.model.at(branch.to).number];
    this.noteId(branch.id, this.ids.next(ends.join('-')));
    if (branch.transformer?.impedanceCorrection)
      this.notes.add("An impedance correction was fixed at the transformer's present tap.");
    if (branch.rPu === 0 && branch.xPu === 0)
      this.notes.add('A branch of no impedance that could not be merged got a token reactance.');
    const { re, im } = seriesImpedance(branch);
    const ratings = [branch.ratingMva ?? 0, branch.emergencyRatingMva ?? 0, branch.shortTimeRatingMva ?? 0];
    const tap = branch.transformer || branch.ratio !== 1 ? branch.ratio : 0;
    return [...ends, re, im, branch.bPu, ...ratings, tap, branch.shiftDeg, Number(inService), -360, 360];
  }

  private dcLineRow({ id, from, to, closed, pFromMw, qFromMvar, pToMw, qToMvar }: DcLine): number[] {
    const [sending, receiving] = [this.model.at(from), this.model.at(to)];
    this.noteId(id, this.ids.next(`DC${sending.number}-${receiving.number}`));
    this.notes.add("MATPOWER solves with a DC line only after toggle_dcline(mpc, 'on').");
    const powers = [pFromMw, -pToMw, -qFromMvar, -qToMvar];
    const limits = [pFromMw, pFromMw, -qFromMvar, -qFromMvar, -qToMvar, -qToMvar];
    const voltages = [sending.bus.vmPu, receiving.bus.vmPu];
    return [sending.number, receiving.number, Number(closed), ...powers, ...voltages, ...limits, pFromMw + pToMw, 0];
  }
}

/** `name` is that of the function, which MATLAB wants to be the file's. The notes say what was changed or lost. */
export function writeMatpower(network: Network, name = network.name): { text: string; notes: CaseNote[] } {
  const writer = new MatpowerWriter(network);
  return { text: writer.text(name), notes: writer.notes.list() };
}

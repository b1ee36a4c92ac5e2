import { InputError, quoted } from '../../errors';
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { requireElement } from '../../network/elements';
import type { Generator, Network } from '../../network/network';
import { OFF } from '../../network/topology';
import { Diagram } from '../blocks/diagram';
import type { States } from '../blocks/states';
import { ROLES, library } from '../models/library';
import type { Control, Machine, Model, Role, Shaft, Site } from '../models/model';
import { Phasor, Signals } from '../models/signals';
import { HOW_TO_SKIP, describeUnknownModel, parametersOf } from './model-data';
import { TYPICAL_TRANSIENT_PU, likelyRatingMva, typicalMachine } from './typical-data';

/** What the units of a study are built with. */
export interface Works {
  /** With its load flow stored in it. */
  network: Network;
  states: States;
  notes: string[];
  isTorqueDriven: boolean;
  skipUnknownModels: boolean;
}

/** Stands in for the source impedance of 0 that an infinite bus may have. */
const LEAST_REACTANCE_PU = 1e-5;

function knownDynamics({ dynamics = {}, id, bus }: Generator, { notes, skipUnknownModels }: Works) {
  const known = { ...dynamics };
  for (const role of ROLES) {
    const name = dynamics[role]?.model;
    if (name === undefined || library[role].has(name)) continue;
    const unknown = `${role} of ${quoted(id)}: ${describeUnknownModel(name, bus, library[role].keys())}`;
    if (!skipUnknownModels) throw new InputError(`${unknown} ${HOW_TO_SKIP}`);
    notes.push(`${unknown} It was left out.`);
    known[role] = undefined;
  }
  return known;
}

function storedVoltage(network: Network, bus: string) {
  const { index } = requireElement(network, bus, ['buses']);
  const angle = network.buses[index].vaDeg * RADIANS_PER_DEGREE;
  const { re, im } = Complex.polar(network.buses[index].vmPu, angle);
  return { index, angle, re, im };
}

/** A generator with its controls: a small system of its own, which sees a voltage and gives a current. */
export class Unit {
  readonly signals = new Signals();
  readonly id: string;
  readonly isAssumed: boolean;
  /** The machine's base over the system's. */
  readonly scale: number;
  readonly shaft?: Shaft;
  /** Its states are `stateCount` in a row. */
  readonly firstState: number;
  readonly stateCount: number;
  /** The voltages that its controls take from other buses, by the model's index. */
  private readonly remote: { bus: number; voltage: Phasor }[] = [];
  private readonly machine: Machine;
  private readonly governor?: Control;
  private readonly stabiliser?: Control;
  private readonly exciter?: Control;
  private readonly start: Generator;
  private readonly baseMva: number;
  private readonly startPower: number;

  /** `index` is the generator's place in the model. */
  constructor(
    readonly index: number,
    works: Works,
  ) {
    const { network, states, notes } = works;
    const generator = network.generators[index];
    const dynamics = knownDynamics(generator, works);
    const hasData = dynamics.machine !== undefined;
    this.start = generator;
    this.id = generator.id;
    this.isAssumed = !hasData || (dynamics.machine?.model === 'GENCLS' && !generator.sourceImpedance);
    this.baseMva = hasData
      ? (generator.mvaBase ?? network.baseMva)
      : Math.max(likelyRatingMva(generator, network.baseMva), Math.hypot(generator.pMw, generator.qMvar));
    this.scale = this.baseMva / network.baseMva;
    dynamics.machine ??= typicalMachine({ ...generator, dynamics });

    const site = this.siteOf(works, hasData ? generator.sourceImpedance : undefined);
    const build = <Built>(role: Role, models: ReadonlyMap<string, Model<Built>>): Built | undefined => {
      const data = dynamics[role];
      const model = data && models.get(data.model);
      if (!model) return undefined;
      const subject = `${data.model} of ${quoted(this.id)}`;
      return model.build(parametersOf(model, data, subject), new Diagram(states, subject, notes), site);
    };

    // Each model starts from what those before it have put in the signals.
    this.firstState = states.count;
    this.machine = build('machine', library.machine) as Machine;
    this.shaft = this.machine.shaft;
    this.machine.inject();
    this.signals.fieldVoltage = this.signals.fieldCurrent;
    this.startPower = this.signals.mechanicalPower;
    if (this.shaft) this.governor = build('governor', library.governor);
    if (this.machine.hasField && dynamics.exciter) {
      this.stabiliser = build('stabiliser', library.stabiliser);
      this.stabiliser?.();
      this.exciter = build('exciter', library.exciter);
    }
    this.stateCount = states.count - this.firstState;
    for (const role of ['governor', 'exciter', 'stabiliser'] as const) {
      if (dynamics[role] && !this[role]) notes.push(`the ${role} of ${quoted(this.id)} has nothing to act on.`);
    }
  }

  /** Follows the set points of the generator as events have left it. */
  takeOrders({ pMw, vmPu }: Generator): void {
    const { signals, start } = this;
    signals.powerOrder = (pMw - start.pMw) / this.baseMva;
    signals.voltageOrder = vmPu - start.vmPu;
    if (!this.governor) signals.mechanicalPower = this.startPower + signals.powerOrder;
  }

  /** Takes its own bus's voltage, and any others, from the pairs of all electrical buses. */
  sense(voltages: Float64Array, bus: number, busOf: Int32Array): void {
    this.signals.terminal.set(voltages[2 * bus], voltages[2 * bus + 1]);
    for (let k = 0; k < this.remote.length; k++) {
      const far = busOf[this.remote[k].bus];
      this.remote[k].voltage.set(far === OFF ? 0 : voltages[2 * far], far === OFF ? 0 : voltages[2 * far + 1]);
    }
  }

  /** From the states and the terminal voltage, the current and the states' rates. */
  evaluate(): void {
    this.machine.inject();
    this.governor?.();
    this.stabiliser?.();
    this.exciter?.();
    this.machine.respond();
  }

  private siteOf({ network, isTorqueDriven }: Works, impedance: Generator['sourceImpedance']): Site {
    const { signals, start } = this;
    const terminal = storedVoltage(network, start.bus);
    signals.terminal.set(terminal.re, terminal.im);
    const current = new Complex(start.pMw, start.qMvar).over(signals.terminal.complex).conjugate();
    signals.currentRe = current.re / this.baseMva;
    signals.currentIm = current.im / this.baseMva;
    return {
      signals,
      isTorqueDriven,
      radiansPerS: 2 * Math.PI * network.frequencyHz,
      terminalAngle: terminal.angle,
      rPu: impedance?.rPu ?? 0,
      xPu: impedance ? impedance.xPu || LEAST_REACTANCE_PU : TYPICAL_TRANSIENT_PU,
      busVoltage: (bus) => (bus === 0 ? signals.terminal : this.watch(network, String(bus))),
    };
  }

  private watch(network: Network, bus: string): Phasor {
    const { index, re, im } = storedVoltage(network, bus);
    const voltage = new Phasor();
    voltage.set(re, im);
    this.remote.push({ bus: index, voltage });
    return voltage;
  }
}

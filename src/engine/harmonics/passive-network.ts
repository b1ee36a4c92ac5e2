// The circuit with its sources at rest, at one order.
import { NEGATIVE, POSITIVE, ZERO } from '../fault/components';
import { InputError, quoted } from '../errors';
import { NoSolution } from '../fault/no-solution';
import { Complex } from '../linear/complex';
import { type Element, type PhaseBus, phasesOf } from '../three-phase/model';
import { type NodalSystem, portInjection, portStamp, type Stamp } from '../three-phase/nodal-system';
import { between, EARTH, type Port, portVoltage, sequencePort } from '../three-phase/ports';

const SEQUENCES: Partial<Record<string, number>> = { zero: ZERO, positive: POSITIVE, negative: NEGATIVE };

/** Where a test current goes in and a voltage is read: a sequence's port carries the current of three phases. */
export interface Probe {
  port: Port;
  current: number;
}

/** `injection` is the name of a sequence or of a phase. */
export function probeAt(bus: PhaseBus, injection: string): Probe {
  const [sequence, node] = [SEQUENCES[injection], bus.phases.get(injection)];
  if (node !== undefined) return { port: between(node, EARTH), current: 1 };
  const phases = phasesOf(bus);
  if (sequence !== undefined && phases.length === 3) {
    return {
      port: sequencePort(
        phases.map(([, each]) => each),
        sequence,
      ),
      current: 3,
    };
  }
  const names = phases.map(([phase]) => phase).join(' and ');
  throw new InputError(`bus ${quoted(bus.id)} has only phase ${names}. Inject into a phase that it has.`);
}

export function factorAt(system: NodalSystem, order: number, stamps: readonly Stamp[]): void {
  if (system.factor(stamps)) return;
  throw new NoSolution(
    `at order ${order} the circuit is singular: a part of it floats, or resonates without any loss.`,
  );
}

/** What gives the impedances from one probe to others, until the system is factored again. Nonlinear branches are linearised. */
export function impedancesAt(system: NodalSystem, elements: readonly Element[], order: number) {
  const stamps = elements.flatMap((element): Stamp[] => [
    [element.nodes, element.admittance?.(order)],
    ...(element.nonlinear ?? []).map((branch) => portStamp(branch.port, branch.equivalent(order))),
  ]);
  factorAt(system, order, stamps);
  return (from: Probe, to: readonly Probe[]): Complex[] => {
    const voltages = system.solve([portInjection(from.port, new Complex(from.current, 0))]);
    return to.map(({ port }) => portVoltage(port, voltages));
  };
}

import type { FirstOrder } from '../../blocks/blocks';
import type { Diagram } from '../../blocks/diagram';
import type { Signals } from '../signals';

/** Where every exciter begins: the reference, less the measured voltage, plus the stabiliser's output. */
export class VoltageError {
  private readonly transducer: FirstOrder;
  private readonly reference: number;

  /** `startError` is what the regulator needs to hold the field where it starts. */
  constructor(
    diagram: Diagram,
    private readonly signals: Signals,
    transducerS: number,
    startError: number,
  ) {
    this.transducer = diagram.filter(transducerS);
    this.reference = this.transducer.start(signals.terminal.magnitude) + startError - signals.stabilising;
  }

  run(): number {
    const { terminal, voltageOrder, stabilising } = this.signals;
    return this.reference + voltageOrder + stabilising - this.transducer.run(terminal.magnitude);
  }
}

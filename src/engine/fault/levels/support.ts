// What the inverters add to a bolted fault at each node in turn: one solve for each node that has any.
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { type Circuit, openVoltage } from '../circuit/circuit';
import { POSITIVE } from '../components';
import { DEAD_BAND_PU, type Inverter, iecCurrent, supportCurrent } from '../equipment/inverter';
import { KINDS, boltedCurrents, theveninAt } from './bolted';

export class Support {
  /** By faulted node: for each node around it and each kind of fault, how far the inverters raise its voltage. */
  private readonly rises = new Map<number, Float64Array>();
  private readonly byDevice = new Map<number, Inverter>();
  /** By node and kind, the positive-sequence current into the fault with no support. */
  private readonly drawnPu: Float64Array;

  constructor(private readonly circuit: Circuit) {
    const { layout, equipment } = circuit;
    const byNode = new Map<number, Inverter[]>();
    for (const inverter of equipment.inverters) {
      const node = layout.nodeOfTerminal[layout.firstDevice + inverter.device];
      if (node !== OFF) byNode.set(node, [...(byNode.get(node) ?? []), inverter]);
      this.byDevice.set(inverter.device, inverter);
    }
    this.drawnPu = new Float64Array(byNode.size > 0 ? KINDS.length * layout.size : 0);
    for (let node = 0; byNode.size > 0 && node < layout.size; node++) {
      const [voltage, thevenin] = [openVoltage(circuit, node), theveninAt(circuit, node)];
      for (const kind of KINDS)
        this.drawnPu[KINDS.length * node + kind] = boltedCurrents(kind, voltage, thevenin)[POSITIVE].abs;
    }
    for (const [node, inverters] of byNode) this.spread(circuit.networks[POSITIVE].column(node), inverters);
  }

  /** At the faulted node, or at the one with this place among those around it. */
  rise(faulted: number, kind: number, place = 0): Complex {
    const rises = this.rises.get(faulted);
    return rises ? Complex.at(rises, KINDS.length * place + kind) : Complex.ZERO;
  }

  /** What a device at the faulted node itself adds, if it is an inverter. */
  ownCurrent(faulted: number, kind: number, device: number): Complex {
    const inverter = this.byDevice.get(device);
    if (!inverter) return Complex.ZERO;
    return this.current(inverter, this.circuit.networks[POSITIVE].impedance(faulted, faulted), faulted, kind);
  }

  private current(inverter: Inverter, transfer: Complex, faulted: number, kind: number): Complex {
    if (this.circuit.equipment.prefault === 'iec60909') return iecCurrent(inverter, transfer);
    return supportCurrent(inverter, transfer.abs * this.drawnPu[KINDS.length * faulted + kind]);
  }

  private spread(column: Float64Array, inverters: Inverter[]): void {
    const { layout, equipment } = this.circuit;
    const leastDipPu = equipment.prefault === 'iec60909' ? 0 : DEAD_BAND_PU;
    for (let faulted = 0; faulted < layout.size; faulted++) {
      // A three-phase fault, the first kind, makes the deepest dip.
      const transfer = Complex.at(column, faulted);
      if (transfer.abs * this.drawnPu[KINDS.length * faulted] <= leastDipPu) continue;
      const around = layout.around.get(faulted) ?? [faulted];
      const rises = this.rises.get(faulted) ?? new Float64Array(2 * KINDS.length * around.length);
      this.rises.set(faulted, rises);
      for (const kind of KINDS) {
        let current = Complex.ZERO;
        for (const inverter of inverters) current = current.plus(this.current(inverter, transfer, faulted, kind));
        around.forEach((node, place) =>
          Complex.at(column, node)
            .times(current)
            .addTo(rises, KINDS.length * place + kind),
        );
      }
    }
  }
}

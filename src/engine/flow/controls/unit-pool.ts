import { participationOf } from '../../network/participation';
import { type Sharer, share } from '../../network/share';
import type { FlowEquations } from '../equations';
import { type Decision, POWER_TOLERANCE_PU } from './outer-loop';

/** Units that move together. Their outputs depend only on the total moved, not on the rounds that led to it. */
export class UnitPool {
  private readonly sharers: Sharer[];
  private movedMw = 0;

  constructor(
    private readonly equations: FlowEquations,
    private readonly units: readonly number[],
  ) {
    this.sharers = units.map((unit) => participationOf(equations.grid.network.generators[unit]));
  }

  /** Raises the total output as far as the limits allow. False if that is no change. */
  raise(mw: number): boolean {
    const { values, unmet } = share(this.movedMw + mw, this.sharers);
    if (Math.abs(mw - unmet) <= POWER_TOLERANCE_PU * this.equations.grid.network.baseMva) return false;
    this.movedMw += mw - unmet;
    this.units.forEach((unit, k) => this.equations.setOutput(unit, values[k]));
    return true;
  }

  decisions(): Decision[] {
    return this.units.flatMap((unit, k): Decision[] => {
      const { base, min, max } = this.sharers[k];
      const to = this.equations.output(unit);
      const outcome = Math.min(to - min, max - to) < POWER_TOLERANCE_PU ? 'limited' : 'regulating';
      const element = this.equations.grid.network.generators[unit].id;
      return to === base ? [] : [{ element, quantity: 'pMw', from: base, to, outcome }];
    });
  }
}

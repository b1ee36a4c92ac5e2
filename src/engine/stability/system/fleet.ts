import { type Grid, OFF } from '../../network/topology';
import { States } from '../blocks/states';
import { Unit, type Works } from './unit';

/** Every running unit, in equilibrium with the load flow that is stored in the grid's network. */
export class Fleet {
  readonly states = new States();
  readonly notes: string[] = [];
  readonly units: Unit[];
  readonly startValues: Float64Array;

  constructor(
    readonly grid: Grid,
    conventions: Pick<Works, 'isTorqueDriven' | 'skipUnknownModels'>,
  ) {
    const works = { ...conventions, network: grid.network, states: this.states, notes: this.notes };
    this.units = [...grid.generatorBus].flatMap((bus, k) => (bus === OFF ? [] : [new Unit(k, works)]));
    this.startValues = this.states.value.slice(0, this.states.count);
  }
}

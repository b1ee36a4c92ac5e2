import { type Grid, OFF } from '../../network/topology';
import { States } from '../blocks/states';
import { Unit, type Works } from './unit';
import { UnitEquations } from './unit-equations';

/** Every running unit, in equilibrium with the load flow that is stored in the grid's network. */
export class Fleet {
  readonly states = new States();
  readonly notes: string[] = [];
  readonly units: Unit[];
  readonly startValues: Float64Array;
  readonly equations: UnitEquations;

  constructor(
    readonly grid: Grid,
    conventions: Pick<Works, 'isTorqueDriven' | 'skipUnknownModels'>,
  ) {
    const works = { ...conventions, network: grid.network, states: this.states, notes: this.notes };
    this.units = [...grid.generatorBus].flatMap((bus, k) => (bus === OFF ? [] : [new Unit(k, works)]));
    this.startValues = this.states.value.slice(0, this.states.count);
    this.equations = new UnitEquations(this.units, this.states, grid.network.buses.length);
  }
}

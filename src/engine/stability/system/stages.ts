// From a list of events to the network as it stands between them.
import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { type Action, applyActions } from '../../network/actions';
import { findElement, requireElement } from '../../network/elements';
import type { Network } from '../../network/network';
import { type Grid, OFF, buildGrid } from '../../network/topology';
import type { LoadModel, TimedAction } from '../options';
import { Circuit } from './circuit';
import type { Fleet } from './fleet';

export interface Stage {
  fromS: number;
  circuit: Circuit;
  /** The admittance of each standing fault, by the model's index of its bus. */
  faults: ReadonlyMap<number, Complex>;
}

const BOLTED = new Complex(0, 1e-6);

/** Opens the units that cannot run: those cut off, and inverters with no synchronous machine to follow. */
function withoutIdleUnits(grid: Grid, fleet: Fleet): Grid {
  const { network, generatorBus, islandOf } = grid;
  const running = fleet.units.filter(({ index }) => generatorBus[index] !== OFF);
  const islandAt = ({ index }: { index: number }) => islandOf[generatorBus[index]];
  const turning = new Set(running.filter(({ shaft }) => shaft).map(islandAt));
  const kept = new Set(running.filter((unit) => turning.has(islandAt(unit))).map(({ index }) => index));
  const idle = network.generators.filter(({ closed }, k) => closed && !kept.has(k));
  if (idle.length === 0) return grid;
  const openings = idle.map(({ id }): Action => ({ type: 'open', element: id }));
  return buildGrid(applyActions(network, openings));
}

function applyFault(network: Network, faults: Map<number, Complex>, event: TimedAction & { element: string }): void {
  const { index } = requireElement(network, event.element, ['buses']);
  if (event.type === 'fault') {
    const impedance = new Complex(event.rPu ?? 0, event.xPu ?? 0);
    faults.set(index, (impedance.abs < BOLTED.abs ? BOLTED : impedance).inverse());
  } else if (!faults.delete(index)) {
    throw new InputError(`there is no fault to clear at bus ${quoted(event.element)} at ${event.atS} s.`);
  }
}

function refuseStartUp(network: Network, action: Action): void {
  if (action.type === 'close' && findElement(network, action.element, ['generators'])) {
    throw new InputError(`generator ${quoted(action.element)} cannot be closed in during a stability run.`);
  }
}

export class Stages {
  private readonly first: Stage;

  constructor(
    private readonly fleet: Fleet,
    private readonly loadModel: LoadModel,
  ) {
    this.first = { fromS: 0, circuit: new Circuit(withoutIdleUnits(fleet.grid, fleet), loadModel), faults: new Map() };
  }

  /** The undisturbed stage, and then one for each instant with events. */
  of(events: readonly TimedAction[]): Stage[] {
    const stages = [this.first];
    for (const atS of [...new Set(events.map((event) => event.atS))].sort((a, b) => a - b)) {
      const due = events.filter((event) => event.atS === atS);
      stages.push(this.after(stages[stages.length - 1], atS, due));
    }
    return stages;
  }

  private after({ circuit, faults: standing }: Stage, fromS: number, events: TimedAction[]): Stage {
    const { grid } = circuit;
    const faults = new Map(standing);
    const actions: Action[] = [];
    for (const event of events) {
      const { atS, ...action } = event;
      refuseStartUp(grid.network, action);
      if (event.type === 'fault' || event.type === 'clear-fault') applyFault(grid.network, faults, event);
      else actions.push(action);
    }
    if (actions.length === 0) return { fromS, circuit, faults };

    const changed = withoutIdleUnits(buildGrid(applyActions(grid.network, actions)), this.fleet);
    return { fromS, circuit: new Circuit(changed, this.loadModel), faults };
  }
}

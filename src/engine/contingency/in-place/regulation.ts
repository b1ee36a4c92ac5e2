// Remote voltage control and static var compensators, which the load flow's own loops move between solves.
import { type ControlName, outerLoops } from '../../flow/controls';
import type { OuterLoop } from '../../flow/controls/outer-loop';
import type { FlowEquations } from '../../flow/equations';
import { OFF, electricalBus } from '../../network/topology';
import type { Switched } from './switching';

function remoteBuses({ plants }: FlowEquations): number[] {
  return plants.flatMap(({ bus, regulatedBus }) => (bus === regulatedBus ? [] : [bus, regulatedBus]));
}

function compensatorBuses({ grid }: FlowEquations): number[] {
  return grid.network.shunts.flatMap(({ compensator, bus }, k) =>
    compensator && grid.shuntBus[k] !== OFF
      ? [grid.shuntBus[k], electricalBus(grid, compensator.regulatedBus ?? bus)]
      : [],
  );
}

export class Regulation {
  /** Those that are asked for and have something to move. */
  readonly names: ControlName[] = [];
  private readonly buses = new Set<number>();

  constructor(
    private readonly equations: FlowEquations,
    private readonly controls: readonly ControlName[],
  ) {
    const involved = [
      ['remote-voltage', remoteBuses(equations)],
      ['svc', compensatorBuses(equations)],
    ] as const;
    for (const [name, buses] of involved) {
      if (!controls.includes(name) || buses.length === 0) continue;
      this.names.push(name);
      for (const bus of buses) this.buses.add(bus);
    }
  }

  /** The loops know the base case's plants and islands, so they cannot serve an outage that changes theirs. */
  survives({ changes, dead, detached, reassigned }: Switched): boolean {
    if (this.names.length === 0) return true;
    const affected = [...changes.lostUnit, ...changes.lostShunt, ...dead, ...detached, ...reassigned];
    return !affected.some((bus) => this.buses.has(bus));
  }

  loops(): OuterLoop[] {
    return this.names.map((name) => outerLoops[name](this.equations, { controls: this.controls, isCautious: false }));
  }
}

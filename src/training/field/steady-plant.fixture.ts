// A grid with no dynamics, for tests of the estimator: a load flow at each moment, with the imbalance shared over the units.
import { runFlow } from '../../engine/flow';
import { FAST_CONTROLS, type FlowOptions } from '../../engine/flow/options';
import type { FlowResult } from '../../engine/flow/result';
import { type Action, applyActions } from '../../engine/network/actions';
import { indexById, inheritIndex } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';

const DAY_MS = 86_400_000;
const DRIFT = { share: 0.01, periodMs: 20 * 60_000 };
const LEAST_FACTOR = 1e-6;

/** Between the curve's points, by the local time of day. */
function curveFactor(curve: readonly number[], timeMs: number): number {
  const localMs = timeMs - new Date(timeMs).getTimezoneOffset() * 60_000;
  const position = ((localMs % DAY_MS) / DAY_MS) * curve.length;
  const k = Math.floor(position);
  return curve[k] + (position - k) * (curve[(k + 1) % curve.length] - curve[k]);
}

function changed<Element extends { id: string }>(
  elements: Element[],
  change: (element: Element) => Partial<Element> | undefined,
) {
  return inheritIndex(
    elements.map((element) => ({ ...element, ...change(element) })),
    elements,
  );
}

/** Looks the elements of a result up by id. */
function finder<Item extends { id: string }>(items: readonly Item[]): (id: string) => Item | undefined {
  const index = indexById(items);
  return (id) => items[index.get(id) ?? items.length];
}

export class SteadyPlant {
  /** With the loads at a factor of 1, and the units at their schedules. */
  private scheduled: Network;
  private readonly controls: FlowOptions['controls'];
  private factor = 1;
  private last: FlowResult | undefined;
  /** Units that have just been given an output, and so take no share of what that unbalances. */
  private readonly held = new Set<string>();

  constructor(
    network: Network,
    private readonly startMs: number,
  ) {
    this.scheduled = network;
    const controls: FlowOptions['controls'] = ['distributed-slack', ...FAST_CONTROLS];
    // Some published cases have a solution only if their units' reactive limits are ignored.
    const keepsLimits = runFlow(network, { controls }).status === 'solved';
    this.controls = controls.filter((control) => keepsLimits || control !== 'q-limits');
  }

  act(action: Action): void {
    const unscaled = (value: number | undefined) => (value === undefined ? value : value / this.factor);
    const stored =
      action.type === 'set-load' ? { ...action, pMw: unscaled(action.pMw), qMvar: unscaled(action.qMvar) } : action;
    this.scheduled = applyActions(this.scheduled, [stored]);
    if (action.type === 'set-output' && action.pMw !== undefined) this.held.add(action.element);
  }

  advance(timeMs: number) {
    this.factor = Math.max(LEAST_FACTOR, this.loadFactor(timeMs));
    const network = this.present();
    const flows = (this.last = runFlow(network, { controls: this.controls }));
    if (this.held.size > 0) this.reschedule(flows);
    const frequenciesHz = Float64Array.from(flows.buses, ({ vmPu }) => Math.sign(vmPu) * network.frequencyHz);
    return { network, flows, frequenciesHz };
  }

  private loadFactor(timeMs: number): number {
    const { loadCurve } = this.scheduled;
    if (loadCurve) return curveFactor(loadCurve, timeMs);
    return 1 + DRIFT.share * Math.sin((2 * Math.PI * (timeMs - this.startMs)) / DRIFT.periodMs);
  }

  /** Starts from the last voltages, unless that state had no solution. */
  private present(): Network {
    const { scheduled, factor, held, last } = this;
    const lastAt = finder(last?.status === 'solved' ? last.buses : []);
    const lastOf = finder(held.size > 0 && last ? last.generators : []);
    return {
      ...scheduled,
      buses: changed(scheduled.buses, ({ id }) => (lastAt(id)?.vmPu ? lastAt(id) : undefined)),
      loads: changed(scheduled.loads, ({ pMw, qMvar }) => ({ pMw: pMw * factor, qMvar: qMvar * factor })),
      generators: changed(scheduled.generators, ({ id, pMw }) =>
        held.has(id) ? { participation: 0 } : { pMw: lastOf(id)?.pMw || pMw },
      ),
    };
  }

  /** The outputs as they now stand become the schedule, from which later imbalances are shared. */
  private reschedule(flows: FlowResult): void {
    const solved = finder(flows.generators);
    const generators = changed(this.scheduled.generators, ({ id, pMw }) => ({ pMw: solved(id)?.pMw || pMw }));
    this.scheduled = { ...this.scheduled, generators };
    this.held.clear();
  }
}

// Tieline's studies and frequency control in simulated time. They see only the meters, as they do live.
import { ControlPoints } from '../../control/control-points';
import type { DispatchResult } from '../../engine/dispatch/result';
import { estimatedNetwork } from '../../engine/estimation';
import type { EstimateResult } from '../../engine/estimation/result';
import { type Advice, type Command, FrequencyController } from '../../engine/frequency-control/controller';
import { frequencyControlOptionsSchema } from '../../engine/frequency-control/options';
import { applyActions } from '../../engine/network/actions';
import type { Network } from '../../engine/network/network';
import { runOnce } from '../../engine/study';
import { cycleSchema } from '../../settings/cycle-settings';
import { study as dispatch } from '../../studies/dispatch';
import { study as estimate } from '../../studies/estimate';
import { readingsOf } from '../../studies/pool/readings';
import { isSetPoint, isStatus, type Point, QUANTITIES } from '../../telemetry/point';

const STUDIES = { estimate, dispatch };
/** In intervals of frequency control. Each also runs as soon as a breaker has moved. */
const EVERY = { estimate: 5, dispatch: 15 };
const { leastGoodPointsPct } = cycleSchema.parse({});

type Name = keyof typeof STUDIES;

export class ControlRoom {
  private readonly controller = new FrequencyController(frequencyControlOptionsSchema.parse({ mode: 'economic' }));
  private readonly controlPoints: ControlPoints;
  private readonly places: Map<Point, number>;
  /** NaN where nothing good is known. Breakers and taps stay where they were last seen. */
  private readonly values: Float64Array;
  private readonly newest: Partial<Record<Name, unknown>> = {};
  private intervalsSinceSwitching = 0;
  private estimated?: Network;
  private suspects = new Set<string>();
  private advice?: Advice;

  constructor(
    private readonly model: Network,
    private readonly points: readonly Point[],
  ) {
    this.controlPoints = new ControlPoints(points);
    this.places = new Map(points.map((point, k) => [point, k]));
    this.values = new Float64Array(points.length).fill(NaN);
  }

  get intervalS(): number {
    return this.controller.options.intervalS;
  }

  /** From one scan of the meters to the set points that reach the units. */
  run(scan: Float64Array, droppedLinks: readonly string[]): Command[] {
    const isHeard = ({ link }: Point) => !droppedLinks.includes(link);
    this.take(scan, isHeard);
    this.study();
    const measured = this.points.filter(({ quantity }) => !isSetPoint(quantity));
    const isTrusted = this.estimated && (100 * measured.filter(isHeard).length) / measured.length >= leastGoodPointsPct;
    const commands = this.controller.run({
      lengthS: this.intervalS,
      telemetry: this.controlPoints.telemetry((point) => this.goodValue(point)),
      advice: this.advice,
      suspension: isTrusted ? undefined : 'the estimate is not good',
    });
    for (const command of commands) this.controller.confirm(command);
    return commands;
  }

  private goodValue(point: Point): number | undefined {
    const value = this.values[this.places.get(point) ?? -1];
    return Number.isNaN(value) || this.suspects.has(point.id) ? undefined : value;
  }

  private take(scan: Float64Array, isHeard: (point: Point) => boolean): void {
    this.points.forEach((point, k) => {
      const { quantity } = point;
      if (!isHeard(point) && QUANTITIES[quantity].kind === 'discrete') return;
      const value = isHeard(point) ? scan[k] - Number(quantity === 'double-status') : NaN;
      if (isStatus(quantity) && value !== this.values[k]) this.intervalsSinceSwitching = 0;
      this.values[k] = value;
    });
  }

  private study(): void {
    const intervals = this.intervalsSinceSwitching++;
    const isDue = (name: Name) => intervals % EVERY[name] === 0;
    if (isDue('estimate') || !this.estimated) this.estimate();
    if (!this.estimated || !isDue('dispatch')) return;
    const result = this.solve('dispatch', this.estimated) as DispatchResult | undefined;
    const units = result?.generators ?? [];
    this.advice = new Map(units.map(({ id, pMw, participation }) => [id, { basePointMw: pMw, participation }]));
  }

  private estimate(): void {
    const { actions, measurements } = readingsOf(this.model, this.points, this.values);
    const network = applyActions(this.model, actions);
    const result = this.solve('estimate', network, { measurements }) as EstimateResult | undefined;
    this.estimated = result && estimatedNetwork(network, result);
    this.suspects = new Set(result?.suspects.map(({ id }) => id));
    if (this.estimated) this.controller.arrange(this.estimated);
  }

  /** With the options of a real-time run. Gives nothing for a result that the live system would not use. */
  private solve(name: Name, network: Network, measured = {}): unknown {
    const study = STUDIES[name];
    const options = study.options.parse({ ...study.realtime?.options(this.newest, network), ...measured });
    const result = runOnce(study.prepare(network, options));
    if (study.failure(result) !== undefined && !study.realtime?.isUsable?.(result)) return undefined;
    return (this.newest[name] = result);
  }
}

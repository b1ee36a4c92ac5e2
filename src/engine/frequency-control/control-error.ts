// ACE = (export - schedule) + B (f - scheduled f), from telemetry that can be trusted.
import type { End } from '../network/fields';
import type { FrequencyControlOptions } from './options';
import type { Tie, Zone } from './zones';

/** Each gives nothing where there is no meter, or its reading is not good. */
export interface Telemetry {
  frequencyHz(bus: string): number | undefined;
  /** Out of a unit, or into one end of a branch. */
  mw(element: string, end?: End): number | undefined;
  /** What may be sent to a unit, if anything may. */
  range(unit: string): { min: number; max: number } | undefined;
}

export type ControlError =
  | { frequencyHz: number; exportMw: number; errorMw: number; reason?: undefined }
  | { frequencyHz?: number; reason: string };

/** Meters of one island that differ by more do not agree. */
const AGREEMENT_HZ = 0.1;

export function scheduledHz({ island }: Zone, nominalHz: number, options: FrequencyControlOptions): number {
  const place = island === 0 ? 0 : island % 2 === 1 ? 1 : -1;
  return nominalHz + place * options.islandOffsetHz;
}

/** From the `from` end's meter wherever it is good, so that both neighbours count the same flow. */
function exportOver({ element, end }: Tie, telemetry: Telemetry): number | undefined {
  const [fromMw, toMw] = [telemetry.mw(element, 'from'), telemetry.mw(element, 'to')];
  const flowMw = fromMw ?? (toMw === undefined ? undefined : -toMw);
  return flowMw === undefined || end === 'from' ? flowMw : -flowMw;
}

export function controlError(
  zone: Zone,
  telemetry: Telemetry,
  nominalHz: number,
  options: FrequencyControlOptions,
): ControlError {
  const readings = zone.islandBuses.flatMap((bus) => telemetry.frequencyHz(bus) ?? []).sort((a, b) => a - b);
  if (readings.length === 0) return { reason: 'it has no good frequency reading' };
  const frequencyHz = readings[readings.length >> 1];
  const agreeing = readings.filter((reading) => Math.abs(reading - frequencyHz) <= AGREEMENT_HZ);
  if (2 * agreeing.length <= readings.length) return { reason: 'its frequency meters disagree' };
  if (Math.abs(frequencyHz - nominalHz) > options.suspendBeyondHz) {
    return { frequencyHz, reason: `its frequency is more than ${options.suspendBeyondHz} Hz from nominal` };
  }

  let exportMw = 0;
  for (const tie of zone.ties) {
    const mw = exportOver(tie, telemetry);
    if (mw === undefined) return { frequencyHz, reason: `tie ${tie.element} has no good flow reading` };
    exportMw += mw;
  }
  const offHz = frequencyHz - scheduledHz(zone, nominalHz, options);
  return { frequencyHz, exportMw, errorMw: exportMw - zone.scheduledExportMw + zone.biasMwPerHz * offHz };
}

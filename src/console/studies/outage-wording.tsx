import type { RankedOutage, Verdict } from '../../engine/contingency/result';
import type { Tone } from '../grid/condition';
import { useEquipment } from '../grid/picture';
import { figure, inUnit } from '../parts/format';
import { ToneMark } from '../parts/marks';

export const VERDICT_TONES: Record<Verdict, Tone> = {
  diverged: 'alarm',
  insecure: 'alarm',
  alert: 'warning',
  secure: 'normal',
};

/** The worst that an outage would do, in a few words. */
export function OutageEffect({ outage, tone = 'normal' }: { outage: RankedOutage; tone?: Tone }) {
  const equipment = useEquipment();
  const { verdict, violations, lostLoadMw, lostGenerationMw } = outage;
  const worst = violations.at(0);
  const effect = () => {
    if (verdict === 'diverged') return 'No solution';
    if (!worst)
      return lostLoadMw > 0 ? `${figure(lostLoadMw)} MW of load lost` : `${figure(lostGenerationMw)} MW of output lost`;
    const { element, value, unit } = worst;
    const branch = equipment.elements.get(element);
    const ratingMva = branch?.list === 'branches' && unit === 'MVA' ? branch.ratingMva : undefined;
    const amount = ratingMva ? `${figure((100 * value) / ratingMva)} %` : inUnit(value, unit);
    return `${amount} ${unit === 'pu' ? 'at' : 'on'} ${element}`;
  };
  return (
    <span className="status">
      {effect()} <ToneMark tone={tone} />
    </span>
  );
}

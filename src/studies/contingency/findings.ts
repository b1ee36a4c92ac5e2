import type { ContingencyResult, RankedOutage } from '../../engine/contingency/result';
import type { Finding, Priority } from '../definition';
import { describeHarm, describeRelief } from './wording';

/** So many outages raise alarms of their own. As many again keep theirs, so that a change of rank does not chatter. */
const MOST_ALARMS = 10;
/** An excess just inside the limit, which holds an alarm but raises none. */
const HOLDING = -1e-9;
const HIGH_SEVERITY = 20;

export const isHarmful = ({ verdict }: Pick<RankedOutage, 'verdict'>): boolean =>
  verdict === 'diverged' || verdict === 'insecure';

function priorityOf({ verdict, severity }: RankedOutage): Priority {
  if (verdict === 'diverged') return 'critical';
  return severity >= HIGH_SEVERITY ? 'high' : 'medium';
}

function findingOf(outage: RankedOutage, rank: number): Finding {
  const relief = outage.relief ? ` ${describeRelief(outage.relief)}` : '';
  return {
    kind: 'insecure-outage',
    element: outage.id,
    priority: priorityOf(outage),
    message: `If ${outage.name ?? outage.id} is lost: ${describeHarm(outage)}.${relief}`,
    excess: rank < MOST_ALARMS ? outage.violations.at(0)?.excess : HOLDING,
  };
}

export function outageFindings({ ranking }: ContingencyResult): Finding[] {
  const harmful = ranking.filter(isHarmful);
  const findings = harmful.slice(0, 2 * MOST_ALARMS).map(findingOf);
  if (harmful.length <= MOST_ALARMS) return findings;
  const message = `${harmful.length} outages are insecure. The worst ${MOST_ALARMS} have alarms; the contingency list shows all.`;
  return [...findings, { kind: 'insecure-outages', element: 'contingency', priority: 'medium', message }];
}

import type { Finding } from '../studies/definition';
import { alarmId, bySeverity, type Condition, isPastLimit } from './alarm';

/** Of each kind only the worst few are announced. The rest are suppressed under one alarm that counts them. */
export function groupFloods(findings: readonly Condition[], limit: number): Condition[] {
  const kinds = new Set(findings.map(({ kind }) => kind));
  return [...kinds].flatMap((kind) => {
    const ranked = findings.filter((finding) => finding.kind === kind).sort(bySeverity);
    const count = ranked.filter(isPastLimit).length;
    if (count <= limit) return ranked;
    const message = `There are ${count} alarms of the kind ${kind}. All but the worst ${limit} are grouped here.`;
    const flood: Finding = { kind: 'flood', element: kind, priority: ranked[limit].priority, message };
    const grouped = ranked.slice(limit).map((finding) => ({ ...finding, cause: alarmId(flood), suppressed: true }));
    return [...ranked.slice(0, limit), flood, ...grouped];
  });
}

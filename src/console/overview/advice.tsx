import type { DispatchResult } from '../../engine/dispatch/result';
import { useEquipment } from '../grid/picture';
import { useStudy } from '../live/use-study';
import { signed } from '../parts/format';
import { Link } from '../shell/router';
import { byMove, moveOf } from '../studies/dispatch';

const NOTABLE_MOVE_MW = 5;
const MOST_NAMED = 2;

/** The dispatch's largest moves. Advice that is not current is not given. */
export function Advice() {
  const equipment = useEquipment();
  const { result, health } = useStudy<DispatchResult>('dispatch');
  if (!result || health !== 'ok') return null;
  const moving = byMove(result.generators).filter((unit) => Math.abs(moveOf(unit)) >= NOTABLE_MOVE_MW);
  const named = moving.slice(0, MOST_NAMED).map((unit) => `${equipment.nameOf(unit.id)} ${signed(moveOf(unit))} MW`);
  const rest = moving.length > MOST_NAMED ? `, and ${moving.length - MOST_NAMED} more` : '';
  return (
    <Link to="/studies/dispatch" className="advice">
      <span className="muted">Dispatch advises{result.status !== 'optimal' && `, though ${result.status}:`}</span>{' '}
      {named.join(', ') || 'no notable move'}
      {rest}
    </Link>
  );
}

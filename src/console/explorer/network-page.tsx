import type { DispatchResult } from '../../engine/dispatch/result';
import { reasonOf } from '../api/client';
import { useStanding, useStudy } from '../live/use-study';
import { HealthAndAge } from '../parts/standing';
import { useParameter } from '../shell/router';
import { Explorer } from './explorer';

export function NetworkPage() {
  const standing = useStanding('estimate');
  const {
    result,
    health,
    reason = '',
  } = useStudy<DispatchResult>(useParameter('overlay') === 'price' ? 'dispatch' : undefined);
  const note = health === 'ok' ? undefined : `The prices are not current. ${reasonOf(reason)}`;
  return (
    <div className="page filling">
      <h1 className="unseen">Network</h1>
      <Explorer standing={standing} prices={{ result, note }} tools={<HealthAndAge standing={standing} />} />
    </div>
  );
}

import type { DispatchResult } from '../../engine/dispatch/result';
import { reasonOf } from '../api/client';
import { useStanding, useStudy } from '../live/use-study';
import { HealthAndAge } from '../parts/standing';
import { useParameter } from '../shell/router';
import { Explorer } from './explorer';

export function NetworkPage() {
  const standing = useStanding('estimate');
  const dispatch = useStudy<DispatchResult>(useParameter('overlay') === 'price' ? 'dispatch' : undefined);
  const { result, health, reason = '' } = dispatch;
  const prices = health === 'ok' ? { result } : { note: `There are no current prices. ${reasonOf(reason)}` };
  return (
    <div className="page filling">
      <h1 className="unseen">Network</h1>
      <Explorer standing={standing} prices={prices} tools={<HealthAndAge standing={standing} />} />
    </div>
  );
}

import type { RealtimeStamp } from '../../server/api-types';
import { useLive } from '../live/live';
import { useStudy } from '../live/use-study';
import { moment } from '../parts/format';
import { Blank } from '../parts/notice';
import { PageHeading } from '../parts/panel';
import { HealthAndAge, NoResult, Veil } from '../parts/standing';
import { Link } from '../shell/router';
import { useMay } from '../shell/session';
import { whatIfAddress } from '../what-if/question';
import type { StudyView } from './study-view';

export function StudyPage({ view: { study, title, Result } }: { view: StudyView }) {
  const { result, ...standing } = useStudy<{ realtime: RealtimeStamp }>(study);
  const status = useLive('studies')[study];
  const mayStudy = useMay('study');
  return (
    <div className="page">
      <PageHeading title={title}>
        {status && <HealthAndAge standing={standing} />}
        {standing.at !== undefined && <span className="muted">From the telemetry of {moment(standing.at)}</span>}
        <span className="spacer" />
        {mayStudy && (
          <Link className="button" to={whatIfAddress({ study })}>
            Run it in a what-if
          </Link>
        )}
      </PageHeading>
      {!status && <Blank>This study does not run in real time here. An operator can run it in a what-if.</Blank>}
      {status && !result && <NoResult standing={standing} />}
      {result && (
        <Veil standing={standing} explains className="sheet">
          <Result result={result} snapshot={result.realtime.snapshot} />
        </Veil>
      )}
    </div>
  );
}

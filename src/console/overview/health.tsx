// The age and health of each study and link.
import type { LinkState, StudyStatus } from '../../server/api-types';
import { reasonOf } from '../api/client';
import { useLive, useNow } from '../live/live';
import { useStanding } from '../live/use-study';
import { duration, inWords } from '../parts/format';
import { Bar } from '../parts/gauge';
import { Status } from '../parts/marks';
import { HealthMark } from '../parts/standing';
import { Link } from '../shell/router';
import { studyTitle } from '../studies/catalogue';

function StudyHealth({ status: { study, staleAfterS, progressPct } }: { status: StudyStatus }) {
  const standing = useStanding(study);
  const now = useNow();
  const ageS = standing.at === undefined ? undefined : (now - Date.parse(standing.at)) / 1000;
  const progress = progressPct ? `${progressPct} %` : '';
  return (
    <Link to={`/studies/${study}`} title={standing.reason && reasonOf(standing.reason)}>
      <strong>{studyTitle(study)}</strong>
      <span>
        {standing.health !== 'ok' && <HealthMark standing={standing} />}{' '}
        {ageS === undefined ? progress : duration(ageS) + (standing.health === 'ok' ? ' old' : '')}
      </span>
      <Bar value={ageS} scale={[0, staleAfterS]} />
    </Link>
  );
}

export function LinkStatus({ link: { state, silentDevices } }: { link: LinkState }) {
  if (useLive('connection') === 'lost') return <Status tone="unknown">Not known</Status>;
  if (state !== 'up') return <Status tone={state === 'down' ? 'alarm' : 'unknown'}>{inWords(state)}</Status>;
  return silentDevices.length > 0 ? <Status tone="warning">{silentDevices.length} silent</Status> : <span>Up</span>;
}

export function Health() {
  const studies = Object.values(useLive('studies'));
  const links = useLive('links');
  const isLive = useLive('connection') === 'live';
  const now = useNow();
  return (
    <section className="panel health-strip" aria-label="Studies and links">
      {studies.map((status) => status && <StudyHealth key={status.study} status={status} />)}
      {links.map((link) => (
        <Link key={link.id} to="/administration" title={link.reason ?? link.endpoint}>
          <strong>Link {link.id}</strong>
          <span>
            <LinkStatus link={link} /> {isLive && duration((now - Date.parse(link.since)) / 1000)}
          </span>
        </Link>
      ))}
    </section>
  );
}

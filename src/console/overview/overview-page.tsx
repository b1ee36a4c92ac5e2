import type { ContingencyResult } from '../../engine/contingency/result';
import { AlarmDigest } from '../alarms/alarm-digest';
import { inSight, useAlarms } from '../alarms/order';
import { withQuery } from '../api/client';
import { useEquipment, usePicture } from '../grid/picture';
import { useStanding, useStudy } from '../live/use-study';
import { NetworkMap } from '../map/network-map';
import { ElementLink } from '../parts/element-link';
import { Loading } from '../parts/gauge';
import { Status, ToneMark } from '../parts/marks';
import { Blank } from '../parts/notice';
import { Panel } from '../parts/panel';
import { NoResult, Veil } from '../parts/standing';
import { Link, navigate } from '../shell/router';
import { useMay } from '../shell/session';
import { OutageEffect, VERDICT_TONES } from '../studies/outage-wording';
import { Advice } from './advice';
import { Health } from './health';
import { useVerdict } from './use-verdict';
import { VitalSigns } from './vital-signs';

const LISTED = 6;
/** Each may take two lines. */
const ALARMS_LISTED = 4;

function Security() {
  const { tone, word, reasons } = useVerdict();
  return (
    <section className={`panel verdict ${tone}`} aria-label="Security">
      <h1>
        <ToneMark tone={tone} /> {word}
      </h1>
      <ul>
        {reasons.map(({ text, page }) => (
          <li key={text}>
            <Link to={page}>{text}</Link>
          </li>
        ))}
      </ul>
      <Advice />
    </section>
  );
}

function TopAlarms() {
  const alarms = useAlarms().filter(inSight);
  return (
    <Panel title="Top alarms" tools={<Link to="/alarms">All {alarms.length > 0 && alarms.length}</Link>}>
      {alarms.length > 0 ? (
        <AlarmDigest alarms={alarms.slice(0, ALARMS_LISTED)} />
      ) : (
        <Blank>There are no alarms.</Blank>
      )}
    </Panel>
  );
}

function WorstLoadings() {
  const { branches } = useEquipment().network;
  const { grid, doubtful } = usePicture();
  const standing = useStanding('estimate');
  const loaded = branches
    .map(({ id, from, to }) => ({ id, from, to, pct: grid.value(id, 'loadingPct') ?? 0 }))
    .filter(({ pct }) => pct > 0);
  const worst = loaded.sort((a, b) => b.pct - a.pct).slice(0, LISTED);
  return (
    <Panel title="Highest loadings" tools={<Link to="/studies/flow">All</Link>}>
      {!grid.snapshot && <NoResult standing={standing} />}
      {grid.snapshot && worst.length === 0 && <Blank>No branch with a rating carries power.</Blank>}
      <Veil standing={standing}>
        <ul className="ranking">
          {worst.map(({ id, from, to, pct }) => (
            <li key={id}>
              <ElementLink id={id} />
              {(doubtful?.has(from) || doubtful?.has(to)) && <Status tone="warning">In doubt</Status>}
              <Loading pct={pct} />
            </li>
          ))}
        </ul>
      </Veil>
    </Panel>
  );
}

function WorstOutages() {
  const equipment = useEquipment();
  const { result, ...standing } = useStudy<ContingencyResult>('contingency');
  return (
    <Panel title="Worst outages" tools={<Link to="/studies/contingency">All</Link>}>
      {!result && <NoResult standing={standing} />}
      <Veil standing={standing}>
        {result?.ranking.length === 0 && <Blank>No outage would pass a limit.</Blank>}
        <ul className="ranking">
          {result?.ranking.slice(0, LISTED).map((outage) => (
            <li key={outage.id}>
              <Link to={withQuery('/studies/contingency', { outage: outage.id })}>
                {outage.name ?? equipment.nameOf(outage.id)}
              </Link>
              <OutageEffect outage={outage} tone={VERDICT_TONES[outage.verdict]} />
            </li>
          ))}
        </ul>
      </Veil>
    </Panel>
  );
}

export function OverviewPage() {
  const maySimulate = useMay('simulate');
  const standing = useStanding('estimate');
  return (
    <div className="page filling overview">
      <Security />
      <VitalSigns />
      <div className="overview-middle">
        <Veil standing={standing} explains className="panel stage">
          <NetworkMap onPick={(target) => target && navigate(withQuery('/network', target))} />
          <p className="map-tip">Click a substation, or a line{maySimulate && ' to trip it'}.</p>
        </Veil>
        <div className="overview-lists">
          <TopAlarms />
          <WorstLoadings />
          <WorstOutages />
        </div>
      </div>
      <Health />
    </div>
  );
}

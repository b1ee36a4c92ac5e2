import type { PointValue } from '../../server/api-types';
import { AlarmDigest } from '../alarms/alarm-digest';
import { inSight, useAlarms } from '../alarms/order';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import { busesOf, type Element } from '../grid/equipment';
import { useEquipment, usePicture } from '../grid/picture';
import type { Standing } from '../live/use-study';
import { PointCard } from '../one-line/points';
import { quantityOf } from '../parts/format';
import { Blank, Loaded, Problem } from '../parts/notice';
import { Facts } from '../parts/panel';
import { Veil } from '../parts/standing';
import { setParameters } from '../shell/router';
import { Sparkline } from '../trends/sparkline';
import { Changes } from './changes';
import { elementFacts, mainQuantityOf } from './element-facts';
import { Operations } from './operations';

function Telemetry({ element }: { element: string }) {
  const query = useQuery<List<PointValue>>(withQuery('points', { element }), { everyS: 2 });
  return (
    <Loaded query={query} what="the telemetry">
      {({ items }) => (
        <ul className="points">
          {items.map((point) => (
            <PointCard key={point.id} point={point} onChange={query.reload} />
          ))}
          {items.length === 0 && <Blank>Nothing is measured here.</Blank>}
        </ul>
      )}
    </Loaded>
  );
}

function LiveDetails({ element }: { element: Element }) {
  const alarms = useAlarms().filter((alarm) => alarm.element === element.id && inSight(alarm));
  const quantity = mainQuantityOf(element);
  return (
    <>
      <Operations element={element} />
      {alarms.length > 0 && <AlarmDigest alarms={alarms} />}
      {quantity !== undefined && <h3>{quantityOf(quantity).label}, last 15 minutes</h3>}
      {quantity !== undefined && <Sparkline series={{ element: element.id, quantity }} />}
      <h3>
        Measured, <em>estimated</em>
      </h3>
      <Telemetry element={element.id} />
    </>
  );
}

export function Details({ element, standing, onClose }: { element: Element; standing: Standing; onClose: () => void }) {
  const equipment = useEquipment();
  const { grid, kind, act, doubtful } = usePicture();
  return (
    <aside className="panel details" aria-label="Details">
      <header>
        <h2>{equipment.nameOf(element.id)}</h2>
        <button aria-label="Close the details" onClick={onClose}>
          ✕
        </button>
      </header>
      <div className="panel-body">
        <p className="muted">
          {equipment.nounOf(element)} {element.id}, at{' '}
          {equipment.sitesOf(element.id).map(({ id, name }, k) => (
            <span key={id}>
              {k > 0 && ' and '}
              <button className="link" onClick={() => setParameters({ site: id }, 'pushState')}>
                {name}
              </button>
            </span>
          ))}
        </p>
        {busesOf(element).some((bus) => doubtful?.has(bus)) && (
          <Problem tone="warning">The estimate is in doubt here.</Problem>
        )}
        <Veil standing={standing}>
          <Facts facts={elementFacts(element, equipment, grid)} />
        </Veil>
        {act && <Changes element={element} act={act} />}
        {kind === 'live' && <LiveDetails element={element} />}
      </div>
    </aside>
  );
}

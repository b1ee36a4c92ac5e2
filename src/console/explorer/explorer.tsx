// The map, a substation's diagram, and one element's details. It shows whichever picture of the grid it stands in.
import { type ReactNode, useMemo } from 'react';

import type { DispatchResult } from '../../engine/dispatch/result';
import { useEquipment, usePicture } from '../grid/picture';
import type { Standing } from '../live/use-study';
import { Legend } from '../map/legend';
import { NetworkMap } from '../map/network-map';
import { type Overlay, priceOverlay, voltageOverlay } from '../map/overlay';
import { Diagram, DiagramLegend } from '../one-line/diagram';
import { usePoints } from '../one-line/use-points';
import { Choice } from '../parts/choice';
import { placeOf } from '../parts/element-link';
import { Finder, type Found } from '../parts/finder';
import { Problem } from '../parts/notice';
import { Veil } from '../parts/standing';
import { setParameters, useParameter } from '../shell/router';
import { useKeys } from '../shell/use-keys';
import { Details } from './details';

interface ExplorerProps {
  standing?: Standing;
  /** Offers the price overlay. The result need only be there while that is chosen. */
  prices?: { result?: DispatchResult; note?: string };
  /** Elements that the map marks while none is chosen. */
  marked?: string[];
  tools?: ReactNode;
}

const CURRENT: Standing = { health: 'ok' };
const OVERLAYS = [
  ['', 'Flows'],
  ['voltage', 'Voltage'],
  ['price', 'Price'],
] as const;

const goTo = ({ site, element }: { site?: string; element?: string }): void =>
  setParameters({ site, element }, 'pushState');

function useOverlay(name: string, dispatch?: DispatchResult): Overlay | undefined {
  const { grid } = usePicture();
  return useMemo(() => {
    if (name === 'voltage') return voltageOverlay(grid);
    return name === 'price' && dispatch ? priceOverlay(dispatch) : undefined;
  }, [name, grid, dispatch]);
}

export function Explorer({ standing = CURRENT, prices, marked, tools }: ExplorerProps) {
  const equipment = useEquipment();
  const isLive = usePicture().kind === 'live';
  const [siteId, elementId, overlayName = ''] = [
    useParameter('site'),
    useParameter('element'),
    useParameter('overlay'),
  ];
  const site = equipment.site(siteId);
  const element = equipment.elements.get(elementId ?? '');
  const missing = (site ? undefined : siteId) ?? (element ? undefined : elementId);
  const overlay = useOverlay(overlayName, prices?.result);
  const points = usePoints(isLive ? site : undefined);
  const choose = (id?: string) => setParameters({ element: id });
  const show = ({ kind, id }: Found) => goTo(kind === 'site' ? { site: id } : placeOf(equipment, id));

  useKeys(({ key }) => {
    if (key !== 'Escape' || (!site && !element)) return false;
    goTo({ site: element && siteId });
    return true;
  });

  return (
    <div className="explorer">
      <section className="panel">
        <header>
          {site && <button onClick={() => goTo({ element: elementId })}>← Map</button>}
          {site && <h2>{site.name}</h2>}
          {!site && (
            <Choice
              label="Overlay"
              options={OVERLAYS.slice(0, prices ? 3 : 2)}
              value={overlayName}
              onChange={(name) => setParameters({ overlay: name })}
            />
          )}
          {!isLive && <Finder label="Find in this picture" withSites onFind={show} />}
          <span className="spacer" />
          {tools}
        </header>
        {missing !== undefined && <Problem tone="warning">This model has nothing called “{missing}”.</Problem>}
        {points.error !== undefined && <Problem>The measured values cannot be read. {points.error}</Problem>}
        {!site && overlayName === 'price' && prices?.note !== undefined && (
          <Problem tone="warning">{prices.note}</Problem>
        )}
        <Veil standing={standing} explains className="stage">
          {site && (
            <Diagram
              site={site}
              points={isLive ? (points.error ? [] : (points.data ?? [])) : undefined}
              chosen={elementId}
              onChoose={choose}
            />
          )}
          <div className="stage" hidden={site !== undefined}>
            <NetworkMap
              chosen={element ? [element.id] : marked}
              overlay={overlay}
              onPick={(target) => (target?.site === undefined ? choose(target?.element) : goTo(target))}
            />
          </div>
        </Veil>
        {site ? <DiagramLegend hasMeters={isLive} /> : <Legend overlay={overlay} />}
      </section>
      {element && <Details key={element.id} element={element} standing={standing} onClose={() => choose()} />}
    </div>
  );
}

import { useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';

import type { Equipment } from '../grid/equipment';
import { useEquipment, usePicture, useValuesOf } from '../grid/picture';
import { counted, figure } from '../parts/format';
import { Loading } from '../parts/gauge';
import { Blank } from '../parts/notice';
import { useSize } from '../parts/use-size';
import { usePalette } from '../shell/palette';
import { type Geography, useGeography } from './geography';
import { followGestures, ZOOM_STEP } from './gestures';
import type { Point } from './layout/pivot-scaling';
import { MapSurface } from './map-surface';
import type { Overlay } from './overlay';
import type { Emphasis } from './paint';
import type { Target } from './projection';
import { sceneOf } from './scene';

interface MapProps {
  /** Elements to mark, and to bring into sight. */
  chosen?: string[];
  overlay?: Overlay;
  onPick?: (target: Target | undefined) => void;
}

const LABEL = 'Network map. The arrow keys move it, plus and minus zoom, and zero shows it all.';

function emphasisOf(equipment: Equipment, chosen: string[]): Emphasis {
  const inside = chosen.map((id) => equipment.sitesOf(id)).filter((sites) => sites.length === 1);
  return { lines: new Set(chosen), sites: new Set(inside.map(([{ id }]) => id)) };
}

function Hint({ target: { site, element }, at }: { target: Target; at: Point }) {
  const equipment = useEquipment();
  const [mw, loadingPct] = ['pFromMw', 'loadingPct'].map(useValuesOf(element));
  return (
    <div className="map-hint" style={{ left: at.x, top: at.y }}>
      <strong>{element === undefined ? equipment.site(site)?.name : equipment.nameOf(element)}</strong>
      {mw !== undefined && <span>{figure(Math.abs(mw))} MW</span>}
      {loadingPct ? <Loading pct={loadingPct} /> : null}
    </div>
  );
}

function DrawnMap({ geography, chosen = [], overlay, onPick }: MapProps & { geography: Geography }) {
  const equipment = useEquipment();
  const picture = usePicture();
  const palette = usePalette();
  const box = useRef<HTMLDivElement>(null);
  const size = useSize(box);
  const [surface, setSurface] = useState<MapSurface>();
  const [hint, setHint] = useState<{ target: Target; at: Point }>();
  const pick = useEffectEvent((target?: Target) => onPick?.(target));
  const scene = useMemo(
    () => sceneOf(equipment, geography, picture, overlay),
    [equipment, geography, picture, overlay],
  );
  const chosenKey = chosen.join('\n');
  const hasRoom = size.width > 0 && size.height > 0;

  useEffect(() => {
    const canvas = box.current?.querySelector('canvas');
    if (!box.current || !canvas) return undefined;
    const made = new MapSurface(canvas);
    const stop = new AbortController();
    const hover = (target: Target | undefined, at: Point) => setHint(target && { target, at });
    followGestures(box.current, made, { pick: (target) => pick(target), hover }, stop.signal);
    setSurface(made);
    return () => {
      stop.abort();
      made.close();
    };
  }, []);

  useEffect(() => {
    if (hasRoom) surface?.show({ scene, emphasis: emphasisOf(equipment, chosenKey.split('\n')), palette, size });
  }, [surface, scene, equipment, chosenKey, palette, size, hasRoom]);

  useEffect(() => {
    const sites = new Set(chosenKey.split('\n').flatMap((id) => equipment.sitesOf(id)));
    if (hasRoom) surface?.reveal(geography.places.filter(({ site }) => sites.has(site)));
  }, [surface, equipment, geography, chosenKey, hasRoom]);

  return (
    <>
      <div ref={box} className="map-surface" role="application" aria-label={LABEL} tabIndex={0} data-pointing={!!hint}>
        <canvas />
      </div>
      {hint && <Hint {...hint} />}
      <div className="map-zoom choice">
        <button aria-label="Zoom in" onClick={() => surface?.zoom(ZOOM_STEP)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => surface?.zoom(1 / ZOOM_STEP)}>
          −
        </button>
        <button onClick={() => surface?.fit()}>Fit</button>
      </div>
    </>
  );
}

export function NetworkMap(props: MapProps) {
  const equipment = useEquipment();
  const geography = useGeography(equipment);
  return (
    <div className="map">
      {geography === 'laying-out' && <Blank>Laying out {counted(equipment.sites.length, 'substation')}…</Blank>}
      {geography === 'failed' && <Blank>The map could not be laid out. Load the page again.</Blank>}
      {typeof geography === 'object' && <DrawnMap {...props} geography={geography} />}
    </div>
  );
}

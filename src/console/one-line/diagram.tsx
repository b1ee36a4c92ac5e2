import { useEffect, useMemo, useRef } from 'react';

import type { PointValue } from '../../server/api-types';
import { isClosed, isDead, isVoltageOutside, loadingTone } from '../grid/condition';
import type { Site } from '../grid/equipment';
import { groupBy } from '../grid/groups';
import { useEquipment, usePicture, useValuesOf } from '../grid/picture';
import { usePalette } from '../shell/palette';
import { arrange, type Arrangement, type Busbar } from './arrange';
import { BayDrawing, Coupler, shortened } from './bay';
import { Pressable, Reading } from './symbols';

/** The diagram shrinks or grows this far to fit, and scrolls beyond that. */
const ZOOM = { least: 0.85, most: 1.25 };

interface DiagramProps {
  site: Site;
  /** Undefined in a picture that has no telemetry. */
  points?: PointValue[];
  chosen?: string;
  onChoose: (element: string) => void;
}

function BusbarDrawing({ busbar, points, chosen, onChoose }: Omit<DiagramProps, 'site'> & { busbar: Busbar }) {
  const { bus, x, y, width } = busbar;
  const name = useEquipment().nameOf(bus.id);
  const { grid, doubtful } = usePicture();
  const vmPu = useValuesOf(bus.id)('vmPu');
  const point = points?.find(({ quantity }) => quantity === 'voltage-kv' || quantity === 'voltage-pu');
  const isInKv = bus.baseKv > 0 && point?.quantity !== 'voltage-pu';
  const estimate = vmPu !== undefined && isInKv ? vmPu * bus.baseKv : vmPu;
  const condition = isDead(grid, bus.id) ? 'dead' : isVoltageOutside(bus, vmPu) ? 'alarm' : 'normal';
  const look = doubtful?.has(bus.id) ? 'warning' : condition;
  const remark = { dead: 'Dead', alarm: '■ Outside its limits', warning: '▲ Estimate in doubt', normal: '' }[look];
  return (
    <g transform={`translate(${x} ${y})`}>
      <Pressable label={name} onPress={() => onChoose(bus.id)}>
        <rect className={chosen === bus.id ? 'hit chosen' : 'hit'} x="-6" y="-28" width="136" height="68" rx="4" />
        <path className={`conductor ${bus.kind ?? 'busbar'} ${look}`} d={`M0 0h${width}`} />
        <text className="name" y="-11">
          {shortened(name, 22)}
        </text>
        <Reading
          y={20}
          unit={isInKv ? 'kV' : 'pu'}
          decimals={isInKv ? 1 : 3}
          hasMeters={!!points}
          {...{ estimate, point }}
        />
        <text className={`loading ${look}`} y="35">
          {remark}
        </text>
      </Pressable>
    </g>
  );
}

function Ties({ ties }: Pick<Arrangement, 'ties'>) {
  const { grid } = usePicture();
  return ties.map(({ element, corners }) => {
    const isOff = isClosed(grid, element) === false || ('from' in element && isDead(grid, element.from));
    const look = isOff ? 'dead' : loadingTone(grid.value(element.id, 'loadingPct'));
    return (
      <g key={element.id} className={`conductor ${look}`}>
        <polyline className="bridge" points={corners.join(' ')} />
        <polyline className="run" points={corners.join(' ')} />
      </g>
    );
  });
}

export function Diagram({ site, points, chosen, onChoose }: DiagramProps) {
  const { scale } = usePalette();
  const box = useRef<HTMLDivElement>(null);
  const { busbars, bays, ties, width, height } = useMemo(() => arrange(site), [site]);
  const byElement = points && groupBy(points, ({ element }) => element);
  const pointsOf = (id: string) => byElement && (byElement.get(id) ?? []);
  useEffect(() => {
    box.current?.querySelector('.chosen')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [chosen]);
  const bounds = {
    minWidth: ZOOM.least * scale * width,
    minHeight: ZOOM.least * scale * height,
    maxWidth: ZOOM.most * scale * width,
  };
  return (
    <div ref={box} className="one-line">
      <svg
        viewBox={`0 0 ${width} ${height}`}
        style={bounds}
        role="group"
        aria-label={`One-line diagram of ${site.name}`}
      >
        <Ties ties={ties} />
        {bays.map((bay, k) => (
          <BayDrawing
            key={k}
            bay={bay}
            points={pointsOf(bay.element.id)}
            isChosen={bay.element.id === chosen}
            onChoose={onChoose}
          />
        ))}
        {busbars.map((busbar) => (
          <BusbarDrawing
            key={busbar.bus.id}
            busbar={busbar}
            points={pointsOf(busbar.bus.id)}
            {...{ chosen, onChoose }}
          />
        ))}
        {busbars.map(
          ({ coupler, x, y, width }) =>
            coupler && (
              <Coupler
                key={coupler.id}
                element={coupler}
                x={x + width}
                y={y}
                points={pointsOf(coupler.id)}
                isChosen={coupler.id === chosen}
                onChoose={onChoose}
              />
            ),
        )}
      </svg>
    </div>
  );
}

export function DiagramLegend({ hasMeters }: { hasMeters: boolean }) {
  return (
    <footer className="legend">
      <span>■ Closed</span>
      <span>□ Open</span>
      {hasMeters && (
        <span>
          Measured, then <em>estimated</em>
        </span>
      )}
      {hasMeters && <span>S stale, ? suspect, X bad, M manual, ≠ reported otherwise, · no meter</span>}
      <span>Power is positive out of the busbar, but a unit's and a shunt's into it.</span>
    </footer>
  );
}

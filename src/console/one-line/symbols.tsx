// The symbols of the one-line diagram, each drawn round the origin.
import type { KeyboardEvent, ReactNode } from 'react';

import type { PointValue } from '../../server/api-types';
import { figure } from '../parts/format';
import { QUALITY_SIGNS } from '../parts/marks';

interface PressableProps {
  label: string;
  className?: string;
  onPress: () => void;
  children: ReactNode;
}

export function Pressable({ label, className = '', onPress, children }: PressableProps) {
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    onPress();
  };
  return (
    <g
      className={`pressable ${className}`}
      role="button"
      tabIndex={0}
      aria-label={label}
      onClick={onPress}
      onKeyDown={onKeyDown}
    >
      <title>{label}</title>
      {children}
    </g>
  );
}

export function QualitySign({ point, x, y }: { point?: PointValue; x: number; y: number }) {
  if (!point || point.quality === 'good') return null;
  return (
    <g className={`quality ${point.quality}`} transform={`translate(${x} ${y})`}>
      <title>{[point.quality, point.reason].filter(Boolean).join(': ')}</title>
      <circle r="6.5" />
      <text y="3.5">{QUALITY_SIGNS[point.quality]}</text>
    </g>
  );
}

/** Beside a breaker that the field reports otherwise than the estimate has it. */
export function DisagreementSign({ point, closed }: { point?: PointValue; closed?: boolean }) {
  if (!point || point.value === null || closed === undefined || closed === (point.value !== 0)) return null;
  return (
    <g className="quality" transform={`translate(-16 ${point.quality === 'good' ? 0 : -14})`}>
      <title>{closed ? 'Reported open, but estimated closed' : 'Reported closed, but estimated open'}</title>
      <circle r="6.5" />
      <text y="3.5">≠</text>
    </g>
  );
}

/** Solid when closed, and hollow when open. A disconnector is a diamond. */
export function Breaker({ position, isDisconnector }: { position: string; isDisconnector: boolean }) {
  return (
    <>
      <rect className="hit" x="-13" y="-12" width="26" height="24" />
      <path className={`breaker ${position}`} d={isDisconnector ? 'M0-9 9 0 0 9-9 0z' : 'M-7.5-7.5h15v15h-15z'} />
    </>
  );
}

/** They hang downwards from the origin. */
export const APPARATUS = {
  line: <path d="M0 0v26m-6-9 6 9 6-9" />,
  generator: <path d="M0 2a13 13 0 1 0 .01 0zM-7 15c3-9 5-4 7 0s4 9 7 0M0 0v2" />,
  load: <path className="solid" d="M0 0v10m-8 0h16L0 26z" />,
  capacitor: <path d="M0 0v8m-10 0h20m-20 6h20M0 14v8m-7 0H7m-11 4h8" />,
  reactor: <path d="M0 0v2a4 3 0 0 1 0 6a4 3 0 0 1 0 6a4 3 0 0 1 0 6v2m-7 0H7m-11 4h8" />,
  transformer: <path d="M0-8a11 11 0 1 0 .01 0zM0 6a11 11 0 1 0 .01 0z" />,
  tie: <path d="M0 0v29" />,
};

interface ReadingProps {
  y: number;
  unit: string;
  decimals?: number;
  estimate?: number;
  /** With no telemetry in the picture, the estimate stands alone. */
  hasMeters: boolean;
  point?: PointValue;
}

/** A measured value, upright, and beside it the estimated one, slanted. */
export function Reading({ y, unit, decimals = 0, estimate, hasMeters, point }: ReadingProps) {
  const isDoubtful = point && point.quality !== 'good' && point.quality !== 'manual';
  const x = hasMeters ? 74 : 36;
  return (
    <g transform={`translate(0 ${y})`}>
      {hasMeters && (
        <text
          className={isDoubtful || !point ? 'figure muted' : 'figure'}
          x="36"
          textDecoration={isDoubtful ? 'line-through' : undefined}
        >
          {point ? figure(point.value, decimals) : '·'}
        </text>
      )}
      <text className={hasMeters ? 'figure estimated' : 'figure'} x={x}>
        {figure(estimate, decimals)}
      </text>
      <text className="unit" x={x + 4}>
        {unit}
      </text>
      <QualitySign point={point} x={x + 38} y={-4} />
    </g>
  );
}

// Colour never stands alone: each mark has a shape, and a number or a word, of its own.
import type { ReactNode } from 'react';

import type { Alarm, PointValue } from '../../server/api-types';
import type { Tone } from '../grid/condition';

type Priority = Alarm['priority'];

export const PRIORITIES: Priority[] = ['critical', 'high', 'medium', 'low'];

const SHAPES = {
  square: 'M1.5 1.5h15v15h-15z',
  triangle: 'M9 0 18 17H0z',
  diamond: 'M9 0l9 9-9 9-9-9z',
  circle: 'M9 1a8 8 0 1 0 0 16A8 8 0 0 0 9 1z',
};
type Shape = keyof typeof SHAPES;

const PRIORITY_SHAPES: Record<Priority, Shape> = {
  critical: 'square',
  high: 'triangle',
  medium: 'diamond',
  low: 'circle',
};

function Mark({ shape, sign, kind, label }: { shape: Shape; sign: string | number; kind: string; label: string }) {
  return (
    <svg className={`mark ${kind}`} viewBox="0 0 18 18" role="img" aria-label={label}>
      <path d={SHAPES[shape]} />
      <text x="9" y={shape === 'triangle' ? 15 : 13}>
        {sign}
      </text>
    </svg>
  );
}

/** A quiet mark is drawn in outline. */
export function PriorityMark({ priority, isQuiet = false }: { priority: Priority; isQuiet?: boolean }) {
  const kind = isQuiet ? `${priority} quiet` : priority;
  const sign = PRIORITIES.indexOf(priority) + 1;
  return <Mark shape={PRIORITY_SHAPES[priority]} sign={sign} kind={kind} label={`${priority} priority`} />;
}

export function ToneMark({ tone }: { tone: Tone | 'unknown' }) {
  if (tone === 'normal') return null;
  if (tone === 'unknown') return <Mark shape="circle" sign="?" kind="unknown" label="not known" />;
  if (tone === 'alarm') return <Mark shape="square" sign="!" kind="critical" label="alarm" />;
  return <Mark shape="triangle" sign="!" kind="high" label="warning" />;
}

/** Words, with a mark before them when they tell of something abnormal. */
export function Status({ tone, children }: { tone: Tone | 'unknown'; children: ReactNode }) {
  return (
    <span className={`status ${tone}`}>
      <ToneMark tone={tone} />
      {children}
    </span>
  );
}

export const QUALITY_SIGNS: Record<PointValue['quality'], string> = {
  good: '',
  stale: 'S',
  suspect: '?',
  bad: 'X',
  manual: 'M',
};

export function QualityMark({ quality }: Pick<PointValue, 'quality'>) {
  if (quality === 'good') return <span className="muted">good</span>;
  return (
    <span className="status">
      <Mark shape="circle" sign={QUALITY_SIGNS[quality]} kind={quality === 'manual' ? 'manual' : 'unknown'} label="" />
      {quality}
    </span>
  );
}

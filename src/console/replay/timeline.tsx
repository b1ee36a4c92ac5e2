import type { JournalEntry } from '../../server/api-types';
import { moment } from '../parts/format';

interface TimelineProps {
  fromMs: number;
  toMs: number;
  atMs: number;
  /** Marked along it. */
  events: JournalEntry[];
  onMove: (atMs: number) => void;
}

const STEP_MS = 1000;

export function Timeline({ fromMs, toMs, atMs, events, onMove }: TimelineProps) {
  const [min, max] = [fromMs, toMs].map((ms) => STEP_MS * Math.floor(ms / STEP_MS));
  return (
    <div className="timeline">
      <time className="muted">{moment(min)}</time>
      <div>
        {events.map(({ id, at, message, priority }) => (
          <i
            key={id}
            className={priority ?? undefined}
            title={`${moment(at)} ${message}`}
            style={{ left: `${(100 * (Date.parse(at) - min)) / (max - min)}%` }}
          />
        ))}
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={moment(atMs)}
          {...{ min, max }}
          step={STEP_MS}
          value={atMs}
          onChange={({ target }) => onMove(target.valueAsNumber)}
        />
      </div>
      <time className="muted">{moment(max)}</time>
    </div>
  );
}

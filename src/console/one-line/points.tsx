// Measured beside estimated values, and manual entry.
import type { PointValue } from '../../server/api-types';
import { path, send } from '../api/client';
import { useEquipment, usePicture } from '../grid/picture';
import { useStanding } from '../live/use-study';
import { Field } from '../parts/choice';
import { Command } from '../parts/command';
import { DialogButton, type Entries } from '../parts/dialog';
import { figure, inWords, moment } from '../parts/format';
import { QualityMark } from '../parts/marks';
import { Link } from '../shell/router';
import { useMay } from '../shell/session';
import { trendAddress } from '../trends/series';
import { decimalsOf, estimateOf, isStatus } from './point-values';

const NAMES: Partial<Record<PointValue['quantity'], string>> = {
  mw: 'Active power',
  mvar: 'Reactive power',
  'voltage-kv': 'Voltage',
  'voltage-pu': 'Voltage',
  'angle-deg': 'Angle',
  'frequency-hz': 'Frequency',
  'current-a': 'Current',
  status: 'Breaker',
  'double-status': 'Breaker',
  'shunt-mvar': 'Switched in',
};

export const pointName = ({ quantity, end }: PointValue): string =>
  (NAMES[quantity] ?? inWords(quantity)) + (end ? `, ${end} end` : '');

export function pointText(point: PointValue, value: number | null | undefined): string {
  if (value === null || value === undefined) return figure(value);
  if (isStatus(point)) return value === 0 ? 'open' : 'closed';
  return `${figure(value, decimalsOf(point))} ${point.unit}`.trim();
}

interface PointProps {
  point: PointValue;
  onChange: () => void;
}

export function Override({ point, onChange }: PointProps) {
  const route = path`points/${point.id}/override`;
  const enter = (entries: Entries) =>
    send('PUT', route, { value: entries.number('value'), reason: entries.text('reason') }).then(onChange);
  if (!useMay('operate')) return null;
  if (point.override) return <Command run={() => send('DELETE', route).then(onChange)}>Release</Command>;
  return (
    <DialogButton label="Override…" title={`Enter ${point.id} by hand`} submit="Override" onSubmit={enter}>
      <p>
        Every study will use your value in place of the field's, until it is released. Nothing is sent to the field.
      </p>
      {isStatus(point) ? (
        <Field label="Position">
          <select name="value" defaultValue={point.value === 0 ? 1 : 0}>
            <option value={1}>closed</option>
            <option value={0}>open</option>
          </select>
        </Field>
      ) : (
        <Field label={`Value ${point.unit}`}>
          <input name="value" type="number" step="any" required placeholder={point.value?.toFixed(decimalsOf(point))} />
        </Field>
      )}
      <Field label="Reason">
        <input name="reason" maxLength={2000} />
      </Field>
    </DialogButton>
  );
}

export function remarkOn(point: PointValue): string | undefined {
  if (!point.override) return point.reason;
  const { user, at, reason, fieldValue } = point.override;
  return `By ${user} at ${moment(at)}${reason && `: ${reason}`}. The field says ${pointText(point, fieldValue)}.`;
}

export function PointCard({ point, onChange }: PointProps) {
  const estimate = estimateOf(point, useEquipment(), usePicture().grid);
  const isCurrent = useStanding('estimate').health === 'ok';
  const remark = remarkOn(point);
  return (
    <li className="point" aria-label={point.id}>
      <Link to={trendAddress([{ point: point.id }])} title={`Trend of ${point.id}`}>
        {pointName(point)}
      </Link>
      <span>
        {pointText(point, point.value)}{' '}
        {estimate !== undefined && (
          <em className="muted">{isCurrent ? pointText(point, estimate) : 'no current estimate'}</em>
        )}{' '}
        {point.quality !== 'good' && <QualityMark quality={point.quality} />}
      </span>
      <Override point={point} onChange={onChange} />
      {remark !== undefined && <small className="muted">{remark}</small>}
    </li>
  );
}

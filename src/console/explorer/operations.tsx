// What can be done to a live element.
import type { Action } from '../../engine/network/actions';
import type { SetPoint } from '../../server/api-types';
import { type List, path, send } from '../api/client';
import { useQuery } from '../api/use-query';
import { isClosed } from '../grid/condition';
import type { Element } from '../grid/equipment';
import { useEquipment, usePicture } from '../grid/picture';
import { Field } from '../parts/choice';
import { announce } from '../parts/command';
import { DialogButton, type Entries } from '../parts/dialog';
import { inWords } from '../parts/format';
import { Problem } from '../parts/notice';
import { Link } from '../shell/router';
import { useMay, useSeat } from '../shell/session';
import { whatIfAddress } from '../what-if/question';

const SET_POINT_NAMES: Partial<Record<string, string>> = {
  'set-mw': 'output',
  'set-mvar': 'reactive output',
  'set-voltage-pu': 'voltage',
  'set-tap': 'tap',
  'set-status': 'breaker',
};

function SetPointButton({ setPoint: { id, quantity, unit, min, max } }: { setPoint: SetPoint }) {
  const { simulated } = useSeat().system;
  const submit = async (entries: Entries) => {
    await send('POST', path`set-points/${id}`, { value: entries.number('value') });
    announce(`The field has accepted ${id}.`);
  };
  return (
    <DialogButton
      label={`Set ${SET_POINT_NAMES[quantity] ?? quantity}…`}
      title={`Send ${id}`}
      submit="Send to the field"
      onSubmit={submit}
    >
      <p>This moves {simulated ? 'simulated' : 'real'} plant, and is written in the journal under your name.</p>
      <Field label={`New value ${unit}`}>
        {quantity === 'set-status' ? (
          <select name="value" required defaultValue="">
            <option value="">Choose…</option>
            <option value={0}>open</option>
            <option value={1}>closed</option>
          </select>
        ) : (
          <input name="value" type="number" step="any" min={min} max={max} required />
        )}
      </Field>
    </DialogButton>
  );
}

function SetPoints({ element }: { element: string }) {
  const { data, error } = useQuery<List<SetPoint>>('set-points', { once: true });
  if (error !== undefined) return <Problem>Could not load the set points. {error}</Problem>;
  const own = data?.items.filter((setPoint) => setPoint.element === element && setPoint.writable);
  return own?.map((setPoint) => <SetPointButton key={setPoint.id} setPoint={setPoint} />);
}

/** What a trainee asks of a substation or a plant. It raises no trip alarm, and counts in the run's report. */
function Orders({ element, isOn }: { element: Element; isOn: boolean }) {
  const name = useEquipment().nameOf(element.id);
  const types = isOn ? ['open', ...(element.list === 'generators' ? ['run-down'] : [])] : ['close'];
  return types.map((type) => (
    <DialogButton
      key={type}
      label={`Order: ${inWords(type).toLowerCase()}…`}
      title={`${inWords(type)} ${name}?`}
      submit="Give the order"
      onSubmit={() => send('POST', 'simulator/orders', { type, element: element.id })}
    >
      <p>The simulated staff carry it out. It raises no trip alarm, and counts as the trainee's action.</p>
    </DialogButton>
  ));
}

export function Operations({ element }: { element: Element }) {
  const name = useEquipment().nameOf(element.id);
  const { grid } = usePicture();
  const { controlEnabled, simulated } = useSeat().system;
  const may = { study: useMay('study'), simulate: useMay('simulate'), operate: useMay('operate') };
  const isOn = isClosed(grid, element) ?? grid.value(element.id, 'vmPu') !== 0;
  const action: Action = { type: isOn ? 'open' : 'close', element: element.id };
  const verb = isOn ? 'Trip' : 'Reclose';
  return (
    <div className="row">
      {may.study && (
        <Link className="button" to={whatIfAddress({ actions: [action] })}>
          What if it {isOn ? 'opens' : 'closes'}?
        </Link>
      )}
      {may.simulate && (
        <DialogButton
          key={verb}
          label={`${verb}…`}
          title={`${verb} ${name}?`}
          submit={verb}
          onSubmit={() => send('POST', 'simulator/events', action)}
        >
          <p>It happens in the simulated field. Tieline learns of it only through its telemetry.</p>
        </DialogButton>
      )}
      {may.operate && simulated && <Orders element={element} isOn={isOn} />}
      {may.operate && controlEnabled && <SetPoints element={element.id} />}
    </div>
  );
}

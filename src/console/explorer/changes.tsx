// What can be changed in an element, on a copy of the grid or in the simulator.
import type { Action } from '../../engine/network/actions';
import { isClosed } from '../grid/condition';
import type { Element } from '../grid/equipment';
import { usePicture } from '../grid/picture';
import { Field } from '../parts/choice';
import { type Entries, Form } from '../parts/dialog';

interface Setting {
  type: Action['type'];
  field: string;
  label: string;
}

const SETTINGS: Partial<Record<Element['list'], Setting[]>> = {
  loads: [
    { type: 'set-load', field: 'pMw', label: 'Demand MW' },
    { type: 'set-load', field: 'qMvar', label: 'Demand Mvar' },
  ],
  generators: [
    { type: 'set-output', field: 'pMw', label: 'Output MW' },
    { type: 'set-voltage', field: 'vmPu', label: 'Voltage pu' },
  ],
  shunts: [{ type: 'set-shunt', field: 'bMvar', label: 'Mvar at 1 pu' }],
};
const TAP: Setting = { type: 'set-tap', field: 'position', label: 'Tap position' };

export function Changes({ element, act }: { element: Element; act: (...actions: Action[]) => unknown }) {
  const { grid } = usePicture();
  const { id } = element;
  const isOn = isClosed(grid, element) ?? grid.value(id, 'vmPu') !== 0;
  const settings = grid.value(id, 'tap') === undefined ? (SETTINGS[element.list] ?? []) : [TAP];
  const apply = (entries: Entries) => {
    const given = settings.filter(({ field }) => entries.number(field) !== undefined);
    if (given.length === 0) throw new Error('enter a new value first.');
    return act(...given.map(({ type, field }) => ({ type, element: id, [field]: entries.number(field) }) as Action));
  };
  const words = element.list === 'buses' ? ['Reconnect', 'Isolate'] : ['Close', 'Open'];
  return (
    <div className="changes">
      <button onClick={() => act({ type: isOn ? 'open' : 'close', element: id })}>{words[Number(isOn)]} it</button>
      {settings.length > 0 && (
        <Form submit="Apply" onSubmit={apply}>
          {settings.map(({ field, label }) => (
            <Field key={field} label={label}>
              <input name={field} type="number" step="any" placeholder={grid.value(id, field)?.toFixed(0)} />
            </Field>
          ))}
        </Form>
      )}
    </div>
  );
}

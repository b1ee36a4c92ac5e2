// What the instructor can do to the simulated field at any moment.
import { useState } from 'react';

import type { Action } from '../../engine/network/actions';
import { send } from '../api/client';
import { Changes } from '../explorer/changes';
import { elementFacts } from '../explorer/element-facts';
import type { Element } from '../grid/equipment';
import { useEquipment, usePicture } from '../grid/picture';
import { useStanding } from '../live/use-study';
import { announce, attempt } from '../parts/command';
import { Finder } from '../parts/finder';
import { Blank } from '../parts/notice';
import { Facts, Panel } from '../parts/panel';
import { Veil } from '../parts/standing';
import { ScaleLoadButton } from '../what-if/action-list';
import { describeAction } from '../what-if/question';

export function Disturbances() {
  const equipment = useEquipment();
  const { grid } = usePicture();
  const standing = useStanding('estimate');
  const [element, setElement] = useState<Element>();
  const act = (...actions: Action[]) =>
    attempt(async () => {
      for (const action of actions) await send('POST', 'simulator/events', action);
      announce(`In the simulator: ${actions.map((action) => describeAction(action, equipment)).join('; ')}.`);
    });
  const tools = (
    <div className="row">
      <ScaleLoadButton act={act} />
      <Finder label="Element to disturb" onFind={({ id }) => setElement(equipment.elements.get(id))} />
    </div>
  );
  return (
    <Panel title="Disturb the grid" tools={tools}>
      {!element && <Blank>Find a line, unit, load or bus, to trip it or change it at once.</Blank>}
      {element && (
        <>
          <h3>{equipment.nameOf(element.id)}</h3>
          <Veil standing={standing}>
            <Facts facts={elementFacts(element, equipment, grid)} />
          </Veil>
          <Changes key={element.id} element={element} act={act} />
        </>
      )}
    </Panel>
  );
}

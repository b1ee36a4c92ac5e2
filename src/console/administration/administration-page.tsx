import { Choice } from '../parts/choice';
import { PageHeading } from '../parts/panel';
import { setParameters, useParameter } from '../shell/router';
import { useMay } from '../shell/session';
import { Links } from './links';
import { Models } from './models';
import { Users } from './users';

const TABS = [
  ['links', 'Links and points'],
  ['models', 'Models'],
  ['users', 'Users and tokens'],
] as const;

export function AdministrationPage() {
  const tabs = useMay('administer') ? TABS : TABS.slice(0, 2);
  const wanted = useParameter('tab');
  const [tab] = tabs.find(([name]) => name === wanted) ?? TABS[0];
  return (
    <div className="page">
      <PageHeading title="Administration">
        <Choice label="Section" options={tabs} value={tab} onChange={(name) => setParameters({ tab: name })} />
      </PageHeading>
      {{ links: <Links />, models: <Models />, users: <Users /> }[tab]}
    </div>
  );
}

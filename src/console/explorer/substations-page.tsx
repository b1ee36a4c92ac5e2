import { inSight, useAlarms } from '../alarms/order';
import { withQuery } from '../api/client';
import { isDead, isVoltageOutside } from '../grid/condition';
import type { Element, Site } from '../grid/equipment';
import type { GridState } from '../grid/grid-state';
import { groupBy } from '../grid/groups';
import { useEquipment, usePicture } from '../grid/picture';
import { useStanding } from '../live/use-study';
import { figure } from '../parts/format';
import { Loading, Pointers } from '../parts/gauge';
import { PriorityMark, Status } from '../parts/marks';
import { PageHeading } from '../parts/panel';
import { HealthAndAge, Veil } from '../parts/standing';
import { type Column, Table } from '../parts/table';
import { Link } from '../shell/router';
import { VOLTAGE_SCALE } from './element-facts';

const voltagesOf = ({ buses }: Site, grid: GridState) => buses.flatMap(({ id }) => grid.value(id, 'vmPu') || []);

function Voltages({ site }: { site: Site }) {
  const { grid, doubtful } = usePicture();
  const { minVmPu = VOLTAGE_SCALE[0], maxVmPu = VOLTAGE_SCALE[1] } = site.buses[0];
  const values = voltagesOf(site, grid);
  const tone = site.buses.some((bus) => isVoltageOutside(bus, grid.value(bus.id, 'vmPu'))) ? 'alarm' : 'normal';
  if (site.buses.some(({ id }) => doubtful?.has(id))) return <Status tone="warning">In doubt</Status>;
  if (site.buses.every(({ id }) => isDead(grid, id))) return <Status tone="warning">Dead</Status>;
  return (
    <span className="metered">
      <Pointers values={values} scale={VOLTAGE_SCALE} normal={[minVmPu, maxVmPu]} tone={tone} />
      <Status tone={tone}>{figure(Math.min(...values), 3)}</Status>
    </span>
  );
}

export function SubstationsPage() {
  const equipment = useEquipment();
  const { grid } = usePicture();
  const standing = useStanding('estimate');
  const placed = useAlarms()
    .filter(inSight)
    .flatMap((alarm) => equipment.sitesOf(alarm.element).map((site) => ({ site, alarm })));
  const alarmsAt = groupBy(placed, ({ site }) => site);
  const valuesOf = ({ elements }: Site, list: Element['list'], quantity: string) =>
    elements.flatMap((element) => (element.list === list ? (grid.value(element.id, quantity) ?? []) : []));
  const total = (values: number[]) => (values.length > 0 ? values.reduce((a, b) => a + b) : '');
  const loading = (site: Site) => Math.max(0, ...valuesOf(site, 'branches', 'loadingPct')) || undefined;
  const columns: Column<Site>[] = [
    {
      heading: 'Substation',
      value: ({ name, id }) => `${name} ${id}`,
      cell: ({ id, name }) => <Link to={withQuery('/network', { site: id })}>{name}</Link>,
    },
    { heading: 'kV', value: ({ buses }) => [...new Set(buses.map(({ baseKv }) => baseKv || '?'))].join(' / ') },
    {
      heading: 'Lowest voltage pu',
      value: (site) => Math.min(...voltagesOf(site, grid)),
      cell: (site) => <Voltages site={site} />,
    },
    { heading: 'Highest loading', value: loading, cell: (site) => <Loading pct={loading(site)} /> },
    { heading: 'Generation MW', value: (site) => total(valuesOf(site, 'generators', 'pMw')), decimals: 0 },
    { heading: 'Load MW', value: (site) => total(valuesOf(site, 'loads', 'pMw')), decimals: 0 },
    {
      heading: 'Alarms',
      value: (site) => -(alarmsAt.get(site)?.length ?? 0),
      cell: (site) =>
        alarmsAt
          .get(site)
          ?.slice(0, 5)
          .map(({ alarm }) => <PriorityMark key={alarm.id} priority={alarm.priority} />),
    },
  ];
  return (
    <div className="page">
      <PageHeading title="Substations">
        <HealthAndAge standing={standing} />
      </PageHeading>
      <Veil standing={standing} explains className="panel">
        <Table
          rows={equipment.sites}
          columns={columns}
          keyOf={({ id }) => id}
          pageSize={24}
          empty="The model has no buses."
        />
      </Veil>
    </div>
  );
}

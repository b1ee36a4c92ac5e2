import { withQuery } from '../api/client';
import type { Equipment } from '../grid/equipment';
import { useEquipment, usePicture } from '../grid/picture';
import { Link } from '../shell/router';
import type { Column } from './table';

/** What runs between two sites is shown on the map, and all else in its substation. */
export function placeOf(equipment: Equipment, element: string): { site?: string; element: string } {
  const sites = equipment.sitesOf(element);
  return { site: sites.length === 1 ? sites[0].id : undefined, element };
}

/** An element's name. Among live figures, it leads to the element. */
export function ElementLink({ id }: { id: string }) {
  const equipment = useEquipment();
  const { kind } = usePicture();
  if (kind !== 'live' || !equipment.elements.has(id)) return <span title={id}>{equipment.nameOf(id)}</span>;
  return (
    <Link to={withQuery('/network', placeOf(equipment, id))} title={id}>
      {equipment.nameOf(id)}
    </Link>
  );
}

/** A column of the elements whose ids are in one field of the rows. */
export function elementColumn<Field extends string>(
  heading: string,
  equipment: Equipment,
  field: Field,
): Column<Record<NoInfer<Field>, string>> {
  return {
    heading,
    value: (row) => `${equipment.nameOf(row[field])} ${row[field]}`,
    cell: (row) => <ElementLink id={row[field]} />,
  };
}

/** The first few of some elements. */
export function ElementLinks({ ids, most = 6 }: { ids: string[]; most?: number }) {
  return (
    <>
      {ids.slice(0, most).map((id, k) => (
        <span key={id}>
          {k > 0 && ', '}
          <ElementLink id={id} />
        </span>
      ))}
      {ids.length > most && ` and ${ids.length - most} more`}
    </>
  );
}

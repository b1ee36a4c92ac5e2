import { useState } from 'react';

import type { PointValue } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import type { Element } from '../grid/equipment';
import { useEquipment, usePicture } from '../grid/picture';
import { useLive } from '../live/live';
import { pointName } from '../one-line/points';
import { Finder } from '../parts/finder';
import { quantityOf } from '../parts/format';
import { studyTitle } from '../studies/catalogue';
import type { Series } from './series';

type Offer = [group: string, label: string, series: Series];

/** What the studies other than the estimate record of an element. */
const STUDY_VALUES: Partial<Record<Element['list'], [study: string, quantity: string][]>> = {
  buses: [
    ['dispatch', 'pricePerMwh'],
    ['fault', 'threePhaseMva'],
  ],
  generators: [
    ['dispatch', 'basePointMw'],
    ['dispatch', 'participation'],
    ['fault', 'shortCircuitRatio'],
    ['fault', 'dutyPct'],
  ],
  branches: [['fault', 'dutyPct']],
  switches: [['fault', 'dutyPct']],
};

function Offers({ label, offers, onAdd }: { label: string; offers: Offer[]; onAdd: (series: Series) => void }) {
  return (
    <select aria-label={label} value="" onChange={({ target }) => onAdd(offers[Number(target.value)][2])}>
      <option value="">{label}…</option>
      {[...new Set(offers.map(([group]) => group))].map((group) => (
        <optgroup key={group} label={group}>
          {offers.map(
            ([own, text], k) =>
              own === group && (
                <option key={k} value={k}>
                  {text}
                </option>
              ),
          )}
        </optgroup>
      ))}
    </select>
  );
}

function useElementOffers(element?: Element): Offer[] {
  const { grid } = usePicture();
  const { data } = useQuery<List<PointValue>>(element && withQuery('points', { element: element.id }));
  if (!element) return [];
  const { id, list } = element;
  return [
    ...grid
      .quantitiesOf(id)
      .map((quantity): Offer => ['Estimated', quantityOf(quantity).label, { element: id, quantity }]),
    ...(data?.items ?? []).map((point): Offer => ['Measured', pointName(point), { point: point.id }]),
    ...(STUDY_VALUES[list] ?? []).map(([study, quantity]): Offer => [
      studyTitle(study),
      quantityOf(quantity).label,
      { study, element: id, quantity },
    ]),
  ];
}

export function SeriesPicker({ onAdd }: { onAdd: (series: Series) => void }) {
  const equipment = useEquipment();
  const [element, setElement] = useState<Element>();
  const elementOffers = useElementOffers(element);
  const totals = Object.entries(useLive('studies')).flatMap(([study, status]) =>
    Object.entries(status?.summary ?? {})
      .filter(([, value]) => typeof value === 'number')
      .map(([quantity]): Offer => [studyTitle(study), quantityOf(quantity).label, { study, quantity }]),
  );
  return (
    <>
      <Offers label="Add a figure of the whole grid" offers={totals} onAdd={onAdd} />
      <Finder label="Or find an element" onFind={({ id }) => setElement(equipment.elements.get(id))} />
      {element && (
        <Offers label={`Add a value of ${equipment.nameOf(element.id)}`} offers={elementOffers} onAdd={onAdd} />
      )}
    </>
  );
}

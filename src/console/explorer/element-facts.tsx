// What a dispatcher wants to know of each kind of element.
import type { ReactNode } from 'react';

import { isClosed, isDead, isVoltageOutside } from '../grid/condition';
import { busesOf, type Element, type Equipment } from '../grid/equipment';
import type { GridState } from '../grid/grid-state';
import { figure, quantityOf, valueOf } from '../parts/format';
import { Bar, Loading, Pointers } from '../parts/gauge';
import { Status } from '../parts/marks';

type Fact = [string, ReactNode];

export const VOLTAGE_SCALE: [number, number] = [0.85, 1.15];

export function mainQuantityOf(element: Element): string | undefined {
  if (element.list === 'branches') return element.ratingMva === undefined ? 'pFromMw' : 'loadingPct';
  const others = {
    buses: 'vmPu',
    generators: 'pMw',
    loads: 'pMw',
    shunts: 'qMvar',
    switches: 'pFromMw',
    dcLines: undefined,
  };
  return others[element.list];
}

function stateOf(element: Element, grid: GridState): ReactNode {
  const closed = isClosed(grid, element);
  const isHalfOpen = isClosed(grid, element, 'from') !== isClosed(grid, element, 'to');
  if (closed === false) return <Status tone="warning">{isHalfOpen ? 'Open at one end' : 'Open'}</Status>;
  if (busesOf(element).some((bus) => grid.value(bus, 'vmPu') === undefined))
    return <Status tone="unknown">Not known</Status>;
  if (busesOf(element).some((bus) => isDead(grid, bus))) return <Status tone="warning">Dead</Status>;
  return element.list === 'buses' ? 'Energised' : 'In service';
}

function busFacts(bus: Extract<Element, { list: 'buses' }>, grid: GridState): Fact[] {
  const vmPu = grid.value(bus.id, 'vmPu');
  const { minVmPu = VOLTAGE_SCALE[0], maxVmPu = VOLTAGE_SCALE[1], baseKv } = bus;
  const tone = isVoltageOutside(bus, vmPu) ? 'alarm' : 'normal';
  const kv = baseKv > 0 && vmPu !== undefined ? `, ${figure(vmPu * baseKv, 1)} kV` : '';
  return [
    [
      'Against its limits',
      <Pointers values={vmPu ? [vmPu] : []} scale={VOLTAGE_SCALE} normal={[minVmPu, maxVmPu]} tone={tone} />,
    ],
    ['Voltage', <Status tone={tone}>{valueOf('vmPu', vmPu) + kv}</Status>],
    ['Limits', `${figure(bus.minVmPu, 2)} to ${figure(bus.maxVmPu, 2)} pu`],
    ['Angle', valueOf('vaDeg', grid.value(bus.id, 'vaDeg'))],
  ];
}

function branchFacts(branch: Extract<Element, { list: 'branches' }>, equipment: Equipment, grid: GridState): Fact[] {
  const { id, from, to, ratingMva, emergencyRatingMva } = branch;
  const value = (quantity: string) => grid.value(id, quantity);
  const power = (side: string) => `${figure(value(`p${side}Mw`))} MW, ${figure(value(`q${side}Mvar`))} Mvar`;
  const emergency = emergencyRatingMva === undefined ? '' : `, emergency ${figure(emergencyRatingMva)}`;
  return [
    ['Loading', ratingMva === undefined ? 'It has no rating' : <Loading pct={value('loadingPct')} />],
    ...(ratingMva === undefined ? [] : [['Rating', `${figure(ratingMva)} MVA${emergency}`] satisfies Fact]),
    [`From ${equipment.nameOf(from)}`, power('From')],
    [`From ${equipment.nameOf(to)}`, power('To')],
    ...(value('tap') === undefined ? [] : [['Tap', figure(value('tap'))] satisfies Fact]),
  ];
}

function ownFacts(element: Element, equipment: Equipment, grid: GridState): Fact[] {
  if (element.list === 'buses') return busFacts(element, grid);
  if (element.list === 'branches') return branchFacts(element, equipment, grid);
  const powers = grid
    .quantitiesOf(element.id)
    .filter((quantity) => quantity !== 'closed')
    .map((quantity): Fact => [quantityOf(quantity).label, valueOf(quantity, grid.value(element.id, quantity))]);
  if (element.list !== 'generators' || element.maxMw === undefined) return powers;
  const { id, minMw = 0, maxMw } = element;
  return [
    ['Output', <Bar value={grid.value(id, 'pMw')} scale={[0, maxMw]} tick={minMw} />],
    ...powers,
    ['Range', `${figure(minMw)} to ${figure(maxMw)} MW`],
  ];
}

export function elementFacts(element: Element, equipment: Equipment, grid: GridState): Fact[] {
  return [['State', stateOf(element, grid)], ...ownFacts(element, equipment, grid)];
}

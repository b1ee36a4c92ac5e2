import type { PointValue } from '../../server/api-types';
import { isClosed, isDead, loadingTone } from '../grid/condition';
import type { Equipment } from '../grid/equipment';
import { useEquipment, usePicture, useValuesOf } from '../grid/picture';
import { capitalised, figure } from '../parts/format';
import { BAY, type Bay, COUPLER_WIDTH } from './arrange';
import { APPARATUS, Breaker, DisagreementSign, Pressable, QualitySign, Reading } from './symbols';
import { isStatus } from './point-values';

const BREAKER_AT = 22;
const APPARATUS_AT = BAY.height - 28;
const ROW = 15;
const MOST_LETTERS = 18;

const CAPITAL_WIDTH = 1.2;

export function shortened(name: string, room = MOST_LETTERS): string {
  const most = name === name.toUpperCase() ? Math.floor(room / CAPITAL_WIDTH) : room;
  return name.length > most ? `${name.slice(0, most - 6)}…${name.slice(-5)}` : name;
}

function apparatusOf({ element, isInternal, side }: Bay, equipment: Equipment): keyof typeof APPARATUS {
  if (element.list === 'generators') return 'generator';
  if (element.list === 'loads') return 'load';
  if (element.list === 'shunts') return element.bMvar < 0 ? 'reactor' : 'capacitor';
  if (!isInternal) return 'line';
  return equipment.isTransformer(element) && side > 0 ? 'transformer' : 'tie';
}

/** A line is known by where it leads. */
function titleOf({ element, end, isInternal }: Bay, equipment: Equipment): string {
  if (isInternal) return equipment.nounOf(element);
  if ('from' in element) return equipment.sitesOf(element[end === 'from' ? 'to' : 'from'])[0].name;
  const { name = equipment.nounOf(element) } = element;
  const site = `${equipment.sitesOf(element.id)[0].name} `;
  return name.length > MOST_LETTERS && name.startsWith(site) ? capitalised(name.slice(site.length)) : name;
}

interface BayProps {
  bay: Bay;
  /** Those of its element. Undefined in a picture that has no telemetry. */
  points?: PointValue[];
  isChosen: boolean;
  onChoose: (element: string) => void;
}

function BayText({ bay, points }: Pick<BayProps, 'bay' | 'points'>) {
  const equipment = useEquipment();
  const { element, end } = bay;
  const value = useValuesOf(element.id);
  const side = { from: 'From', to: 'To', none: '' }[end ?? 'none'];
  const [loadingPct, tap] = [value('loadingPct'), value('tap')];
  const tone = loadingTone(loadingPct);
  const reading = (quantity: 'mw' | 'mvar', name: string) => ({
    estimate: value(name),
    hasMeters: points !== undefined,
    point: points?.find((point) => point.quantity === quantity && point.end === end),
  });
  const hasFlows = element.list !== 'switches' || end === 'from';
  return (
    <g transform={`translate(14 ${bay.side > 0 ? BREAKER_AT + 5 : 8 - APPARATUS_AT})`}>
      <text className="name">{shortened(titleOf(bay, equipment))}</text>
      <text className="unit" y={ROW - 1}>
        {shortened(element.id)}
      </text>
      {hasFlows && element.list !== 'shunts' && <Reading y={2 * ROW} unit="MW" {...reading('mw', `p${side}Mw`)} />}
      {hasFlows && <Reading y={3 * ROW} unit="Mvar" {...reading('mvar', `q${side}Mvar`)} />}
      <text className={`loading ${tone}`} x="2" y={4 * ROW}>
        {{ normal: '', warning: '▲ ', alarm: '■ ' }[tone]}
        {[loadingPct && `${figure(loadingPct)} %`, tap && `tap ${tap}`].filter(Boolean).join(', ')}
      </text>
    </g>
  );
}

type BreakerProps = Pick<Bay, 'element' | 'end'> & Pick<BayProps, 'points' | 'onChoose'>;

/** On a copy of the grid, a press on a breaker moves it. */
function Switchgear({ element, end, points, onChoose }: BreakerProps) {
  const { grid, act } = usePicture();
  const isBranch = element.list === 'branches';
  const closed = isClosed(grid, element, end);
  const point = points?.find((each) => isStatus(each) && (!isBranch || each.end === end));
  const position = closed === undefined ? 'unknown' : closed ? 'closed' : 'open';
  const toggle = () => act?.({ type: closed ? 'open' : 'close', element: element.id, ...(isBranch && { end }) });
  return (
    <>
      <Pressable label={`Breaker of ${element.id}, ${position}`} onPress={act ? toggle : () => onChoose(element.id)}>
        <Breaker position={position} isDisconnector={element.list === 'switches' && element.kind === 'disconnector'} />
      </Pressable>
      <QualitySign point={point} x={-16} y={0} />
      <DisagreementSign point={point} closed={closed} />
    </>
  );
}

/** A switch in line with the two busbars that it joins. */
export function Coupler({ x, y, isChosen, ...breaker }: BreakerProps & Pick<Bay, 'x' | 'y'> & { isChosen: boolean }) {
  const { element, onChoose } = breaker;
  const mw = useValuesOf(element.id)('pFromMw');
  const half = COUPLER_WIDTH / 2;
  return (
    <g transform={`translate(${x + half} ${y})`}>
      <Pressable label={useEquipment().nameOf(element.id)} onPress={() => onChoose(element.id)}>
        <rect
          className={isChosen ? 'hit chosen' : 'hit'}
          x={-half + 6}
          y="-28"
          width={2 * half - 12}
          height="56"
          rx="4"
        />
        <path className="conductor" d={`M${-half} 0H${half}`} />
        <text className="unit" y="-15" textAnchor="middle">
          {shortened(element.id, 13)}
        </text>
        <text className="unit estimated" y="23" textAnchor="middle">
          {figure(mw && Math.abs(mw))} MW
        </text>
      </Pressable>
      <Switchgear {...breaker} />
    </g>
  );
}

export function BayDrawing({ isChosen, ...props }: BayProps) {
  const equipment = useEquipment();
  const { grid } = usePicture();
  const { element, end, bus, side, x, y } = props.bay;
  const isOff = isClosed(grid, element) === false || isDead(grid, bus.id);
  const look = isOff ? 'dead' : loadingTone(grid.value(element.id, 'loadingPct'));
  const apparatus = apparatusOf(props.bay, equipment);
  return (
    <g transform={`translate(${x} ${y})`}>
      <Pressable label={equipment.nameOf(element.id)} onPress={() => props.onChoose(element.id)}>
        <rect
          className={isChosen ? 'hit chosen' : 'hit'}
          x={-BAY.stem}
          y={side > 0 ? 6 : -BAY.height}
          width={BAY.width - 2}
          height={BAY.height - 6}
          rx="4"
        />
        <g className={`conductor ${look}`} transform={`scale(1 ${side})`}>
          <path className="run" d={`M0 0V${APPARATUS_AT + (apparatus === 'transformer' ? -8 : 0.5)}`} />
          <g transform={`translate(0 ${APPARATUS_AT})`}>{APPARATUS[apparatus]}</g>
        </g>
        <BayText bay={props.bay} points={props.points} />
      </Pressable>
      {(element.list !== 'switches' || end === 'from' || !props.bay.isInternal) && (
        <g transform={`translate(0 ${side * BREAKER_AT})`}>
          <Switchgear element={element} end={end} points={props.points} onChoose={props.onChoose} />
        </g>
      )}
    </g>
  );
}

import { NEAR_RATING_PCT } from '../grid/condition';
import { figure } from '../parts/format';
import type { Overlay } from './overlay';

const LINES = [
  ['wire-light', 'Under half its rating'],
  ['wire', 'Over half'],
  ['high', `▲ Over ${NEAR_RATING_PCT} %`],
  ['critical', '■ Overloaded'],
  ['dead', 'Open or dead'],
];

function Scale({ overlay: { middle, reach, decimals, unit } }: { overlay: Overlay }) {
  return (
    <span>
      {figure(middle - reach, decimals)} <i className="scale" /> {figure(middle + reach, decimals)} {unit}
    </span>
  );
}

export function Legend({ overlay }: { overlay?: Overlay }) {
  return (
    <footer className="legend">
      {overlay && <Scale overlay={overlay} />}
      {LINES.map(([colour, meaning]) => (
        <span key={colour}>
          <i className={`line ${colour}`} /> {meaning}
        </span>
      ))}
      <span>Figures are MW. Wider lines have higher voltages. Round sites generate.</span>
    </footer>
  );
}

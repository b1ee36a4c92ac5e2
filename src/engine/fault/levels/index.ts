// The online check: levels at all buses, breaker duties and short-circuit ratios.
import { circuitMaker } from '../circuit/circuit';
import { layOut } from '../circuit/layout';
import { SequenceNetwork } from '../circuit/sequence-network';
import { Wiring } from '../circuit/wiring';
import { POSITIVE } from '../components';
import type { Assumptions } from '../equipment/assumptions';
import type { Basis } from '../equipment/basis';
import type { Equipment } from '../equipment/equipment';
import { atEquivalentFrequency } from '../equipment/iec60909';
import type { FaultOptions } from '../options';
import type { FaultResult } from '../result';
import { BusLevels } from './bus-levels';
import { DutyCheck } from './duties';
import { Support } from './support';

export type LevelsReport = () => Pick<FaultResult, 'buses' | 'breakers' | 'generators' | 'lineEnds'>;

export function prepareLevels(basis: Basis, options: FaultOptions) {
  const wiring = new Wiring(basis);
  const duties = new DutyCheck(wiring, options);
  const layout = layOut(wiring, duties.watched);
  const circuitOf = circuitMaker(layout);
  const slowed = basis.prefault === 'iec60909' ? new SequenceNetwork(layout, POSITIVE) : undefined;

  return (equipment: Equipment, assumptions: Assumptions): LevelsReport => {
    const circuit = circuitOf(equipment);
    const support = new Support(circuit);
    slowed?.factor(atEquivalentFrequency(equipment, (branch) => !basis.windings[branch]));
    const levels = new BusLevels(circuit, support, slowed);
    const checked = duties.run(circuit, support, levels, assumptions);
    return () => ({ buses: levels.buses(), generators: levels.strengths(), ...checked });
  };
}

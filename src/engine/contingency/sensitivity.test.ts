import { runFlow } from '../flow';
import { applyActions } from '../network/actions';
import { byId } from '../network/network.fixture';
import { solvedBase } from './in-place/agreement.fixture';
import { randomGrid } from './random-grid.fixture';
import { unitSensitivities } from './sensitivity';

const mva = ({ pFromMw, qFromMvar, pToMw, qToMvar }) =>
  Math.max(Math.hypot(pFromMw, qFromMvar), Math.hypot(pToMw, qToMvar));

it.each([
  ['overload', 'M1', ({ branches }) => mva(byId(branches).M1), 3],
  ['flowgate', 'gate', ({ branches }) => byId(branches).T0.pFromMw - byId(branches).M0.pFromMw, 3],
  ['low-voltage', 'N2', ({ buses }) => byId(buses).N2.vmPu, 7],
])('gives the slopes of %s that finite differences of load flows do', (kind, element, read, digits) => {
  const { grid, solver } = solvedBase(randomGrid(1), []);
  const { equations, factors } = solver.solve([]).solved;
  const slopes = unitSensitivities(equations, factors(), { kind, element });
  grid.network.generators.forEach(({ id, pMw }, k) => {
    const at = (mw) =>
      read(runFlow(applyActions(grid.network, [{ type: 'set-output', element: id, pMw: mw }]), { controls: [] }));
    expect(slopes[k]).toBeCloseTo((at(pMw + 0.1) - at(pMw - 0.1)) / 0.2, digits);
  });
});

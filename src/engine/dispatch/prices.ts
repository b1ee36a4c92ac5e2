// What one more MW of load costs at each bus: λ·(1 - incremental loss) + Σ multiplier × shift factor.
import { OFF } from '../network/topology';
import type { DispatchProblem } from './dispatch-problem';
import type { DispatchResult } from './result';

export function busPrices({ grid, balance, flows, watchList }: DispatchProblem): DispatchResult['buses'] {
  const pricedTerms = watchList.held.flatMap(({ limit, constraint }) =>
    limit.terms.map(({ branch, sign }) => ({ branch, sign: sign * constraint.multiplier })),
  );
  const congestion = flows.dc.shiftFactors(pricedTerms);
  return grid.network.buses.flatMap(({ id }, k) => {
    const bus = grid.busOf[k];
    if (bus === OFF) return [];
    // Adding 0 turns -0 into 0.
    const energyPerMwh = balance.constraints[grid.islandOf[bus]].multiplier + 0;
    const lossPerMwh = -energyPerMwh * balance.incrementalLoss[bus] + 0;
    const congestionPerMwh = congestion[bus] + 0;
    return {
      id,
      pricePerMwh: energyPerMwh + lossPerMwh + congestionPerMwh,
      energyPerMwh,
      lossPerMwh,
      congestionPerMwh,
    };
  });
}

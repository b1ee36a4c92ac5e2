import type { Network } from '../network/network';
import { buildGrid } from '../network/topology';
import { type PreparedStudy, runOnce } from '../study';
import { checkByLoadFlow } from './ac-check';
import { DispatchProblem } from './dispatch-problem';
import { KirchmayerSchedule } from './kirchmayer';
import { type DispatchOptions, type DispatchOptionsInput, dispatchOptionsSchema } from './options';
import { reportDispatch } from './report';
import type { AcCheck, DispatchResult } from './result';
import type { Schedule } from './schedule';
import { SecureSchedule } from './secure-schedule';

const methods = { 'gradient-projection': SecureSchedule, kirchmayer: KirchmayerSchedule };

export function prepareDispatch(network: Network, options: DispatchOptions): PreparedStudy<DispatchResult> {
  const grid = buildGrid(network);
  let problem: DispatchProblem;
  let schedule: Schedule;
  let acCheck: AcCheck | undefined;
  return {
    solve() {
      problem = new DispatchProblem(grid, options);
      schedule = new methods[options.method](problem);
      schedule.solve();
      acCheck = options.acCheck ? checkByLoadFlow(problem, schedule) : undefined;
    },
    report: () => reportDispatch(problem, schedule, acCheck),
  };
}

/** The outputs that meet the demand at least cost, within the limits of the units and the grid. */
export function runDispatch(network: Network, options: DispatchOptionsInput = {}): DispatchResult {
  return runOnce(prepareDispatch(network, dispatchOptionsSchema.parse(options)));
}

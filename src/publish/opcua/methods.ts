// The methods that a client may call. Those on an alarm go to Tieline's one alarm list, and come back as events.
import {
  type CallMethodRequest,
  type CallMethodResultOptions,
  type ISessionContext,
  type LocalizedText,
  type StatusCode,
  StatusCodes,
} from 'node-opcua';

import type { Conditions, Shown } from './conditions';
import type { AlarmOperation, Answer, Request } from './messages';
import { refresh } from './refresh';

interface Means {
  conditions: Conditions;
  ask: (request: Request) => Promise<Answer>;
  callStock: (context: ISessionContext, calls: CallMethodRequest[]) => Promise<CallMethodResultOptions[]>;
}

/** These change nothing, so the stack answers them. */
const STOCK_METHODS = ['GetMonitoredItems', 'ResendData'];
const REFRESHES = ['ConditionRefresh', 'ConditionRefresh2'];
const LONGEST_REMARK = 1000;

const STATUSES: Record<Answer, StatusCode> = {
  done: StatusCodes.Good,
  denied: StatusCodes.BadUserAccessDenied,
  invalid: StatusCodes.BadInvalidArgument,
  failed: StatusCodes.BadResourceUnavailable,
};

/** What a method asks of an alarm, or why it cannot be done. */
function operationOf(
  method: string,
  [first]: unknown[],
  { alarm, eventIds }: Shown,
  longestShelveS: number,
): AlarmOperation | StatusCode {
  if (method === 'Enable') return alarm.outOfService ? { type: 'enable' } : StatusCodes.BadConditionAlreadyEnabled;
  if (method === 'Disable') return alarm.outOfService ? StatusCodes.BadConditionAlreadyDisabled : { type: 'disable' };
  if (alarm.outOfService) return StatusCodes.BadConditionDisabled;
  if (method === 'Unshelve')
    return alarm.shelvedUntil === null ? StatusCodes.BadConditionNotShelved : { type: 'unshelve' };
  if (method === 'TimedShelve') {
    const forS = Number(first) / 1000;
    return forS > 0 && forS <= longestShelveS ? { type: 'shelve', forS } : StatusCodes.BadShelvingTimeOutOfRange;
  }
  if (method !== 'Acknowledge' && method !== 'AddComment') return StatusCodes.BadNotSupported;
  if (!Buffer.isBuffer(first) || !eventIds.includes(first.toString('hex'))) return StatusCodes.BadEventIdUnknown;
  if (method === 'AddComment') return { type: 'comment' };
  return alarm.acknowledged ? StatusCodes.BadConditionBranchAlreadyAcked : { type: 'acknowledge' };
}

export async function callMethod(
  call: CallMethodRequest,
  context: ISessionContext,
  { conditions, ask, callStock }: Means,
): Promise<CallMethodResultOptions> {
  const method = conditions.addressSpace.findNode(call.methodId)?.browseName.name ?? '';
  if (STOCK_METHODS.includes(method)) return (await callStock(context, [call]))[0];
  const inputs = (call.inputArguments ?? []).map(({ value }): unknown => value);
  if (REFRESHES.includes(method)) return { statusCode: refresh(context, inputs, conditions) };
  const shown = conditions.find(call.objectId);
  if (!shown) return { statusCode: method ? StatusCodes.BadNodeIdInvalid : StatusCodes.BadMethodInvalid };

  const operation = operationOf(method, inputs, shown, conditions.longestShelveS);
  if (!('type' in operation)) return { statusCode: operation };
  const remark = ((inputs.at(1) as LocalizedText | null | undefined)?.text ?? '').slice(0, LONGEST_REMARK);
  const session = context.session?.getSessionId().toString() ?? '';
  return { statusCode: STATUSES[await ask({ type: 'operate', session, alarm: shown.alarm.id, operation, remark })] };
}

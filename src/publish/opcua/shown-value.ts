import { DataType, type StatusCode, StatusCodes, type UAObject, type UAVariable } from 'node-opcua';

import type { Health } from '../../cycle/study-status';
import { NAMESPACE } from './messages';

export type Value = number | string | boolean | Date | null;

export const STATUS_OF_HEALTH: Record<Health, StatusCode> = {
  ok: StatusCodes.Good,
  stale: StatusCodes.UncertainLastUsableValue,
  pending: StatusCodes.BadWaitingForInitialData,
  failed: StatusCodes.BadNoData,
};

function dataTypeOf(value: Value): DataType {
  if (value instanceof Date) return DataType.DateTime;
  if (typeof value === 'string') return DataType.String;
  return typeof value === 'boolean' ? DataType.Boolean : DataType.Double;
}

/** `path` is the node's string id. */
export function addFolder(parent: UAObject, name: string, path: string, displayName = name): UAObject {
  const namespace = parent.addressSpace.getNamespace(NAMESPACE);
  const browseName = { name, namespaceIndex: namespace.index };
  return namespace.addObject({
    organizedBy: parent,
    browseName,
    displayName,
    nodeId: `s=${path}`,
    typeDefinition: 'FolderType',
  });
}

/** A read-only variable, of the type of the value that it is made for. */
export class ShownValue {
  private readonly variable: UAVariable;
  private readonly dataType: DataType;

  constructor(parent: UAObject, name: string, path: string, like: Value) {
    const { namespace } = parent;
    this.dataType = dataTypeOf(like);
    this.variable = namespace.addVariable({
      componentOf: parent,
      browseName: { name, namespaceIndex: namespace.index },
      nodeId: `s=${path}`,
      dataType: this.dataType,
      accessLevel: 'CurrentRead',
      userAccessLevel: 'CurrentRead',
      minimumSamplingInterval: 0,
    });
  }

  /** A value that is missing or bad carries no number. */
  show(value: Value | undefined, status: StatusCode = StatusCodes.Good, time?: Date): void {
    const isThere = value !== undefined && value !== null && dataTypeOf(value) === this.dataType;
    if (isThere && !status.isBad()) this.variable.setValueFromSource({ dataType: this.dataType, value }, status, time);
    else this.variable.setValueFromSource({ dataType: DataType.Null }, status.isBad() ? status : StatusCodes.BadNoData);
  }
}

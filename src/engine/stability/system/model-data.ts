import { InputError, quoted, suggestion } from '../../errors';
import type { DynamicModel } from '../../network/dynamic-data';
import type { Model } from '../models/model';

/** A model's parameters with its defaults; `subject` names it in errors. */
export function parametersOf(model: Model<unknown>, { parameters }: DynamicModel, subject: string) {
  const stranger = Object.keys(parameters).find((name) => !model.parameters.includes(name));
  if (stranger !== undefined) {
    throw new InputError(`${subject} has no parameter ${quoted(stranger)}.${suggestion(stranger, model.parameters)}`);
  }
  const given = { ...model.defaults, ...parameters };
  const missing = model.parameters.filter((name) => given[name] === undefined);
  if (missing.length > 0) throw new InputError(`${subject} lacks ${missing.join(', ')}.`);
  // In the model's own order, so that all its units share one shape of object.
  return Object.fromEntries(model.parameters.map((name) => [name, given[name] ?? 0]));
}

export function describeUnknownModel(model: string, bus: string, known: Iterable<string>): string {
  return `the model ${quoted(model)} at bus ${quoted(bus)} is not known.${suggestion(model, known)}`;
}

export const HOW_TO_SKIP = 'To go on without it, give --skip-unknown-models.';

// A what-if lives in the address, so the address is the link that shares it.
import { useMemo } from 'react';

import type { Action } from '../../engine/network/actions';
import { withQuery } from '../api/client';
import type { Equipment } from '../grid/equipment';
import { inWords, quantityOf, valueOf } from '../parts/format';
import { setParameters, useParameter } from '../shell/router';

export interface Question {
  study: string;
  actions: Action[];
  options: Record<string, unknown>;
  /** What the copy was taken from. */
  snapshot?: number;
}

function parametersOf(question: Partial<Question>): Record<string, string | number | undefined> {
  const written = (value: Question[keyof Question]) => {
    if (typeof value !== 'object') return value;
    return Object.keys(value).length > 0 ? JSON.stringify(value) : undefined;
  };
  return Object.fromEntries(Object.entries(question).map(([name, value]) => [name, written(value)]));
}

export const whatIfAddress = (question: Partial<Question>): string => withQuery('/what-if', parametersOf(question));

export const amend = (changes: Partial<Question>): void => setParameters(parametersOf(changes));

/** A link that has been cut short is refused whole: half a list of actions would be another question. */
export function useQuestion(): Question {
  const [study = 'flow', snapshot] = [useParameter('study'), useParameter('snapshot')];
  const [actions = '[]', options = '{}'] = [useParameter('actions'), useParameter('options')];
  return useMemo(() => {
    try {
      const read = {
        actions: [...(JSON.parse(actions) as Action[])],
        options: JSON.parse(options) as Question['options'],
      };
      return { study, ...read, snapshot: Number(snapshot) || undefined };
    } catch {
      throw new Error('the link to this what-if is damaged or cut short.');
    }
  }, [study, actions, options, snapshot]);
}

export function describeAction(action: Action, equipment: Equipment): string {
  if (action.type === 'scale-load') {
    return `Scale the load${action.area === undefined ? '' : ` of ${action.area}`} to ${Number((100 * action.factor).toFixed(2))} %`;
  }
  const { type, element, ...rest } = action;
  const name = equipment.nameOf(element);
  const subject = equipment.elements.get(element);
  if (action.type === 'open' || action.type === 'close') {
    const place = action.end && subject && 'from' in subject ? ` at ${equipment.nameOf(subject[action.end])}` : '';
    return `${inWords(type)} ${name}${place}`;
  }
  const values = Object.entries(rest).flatMap(([field, value]) => {
    if (typeof value !== 'number') return [];
    return Object.keys(rest).length > 1
      ? `${quantityOf(field).label.toLowerCase()} ${valueOf(field, value)}`
      : valueOf(field, value);
  });
  return `${inWords(type)} of ${name}${values.length > 0 ? ` to ${values.join(', ')}` : ''}`;
}

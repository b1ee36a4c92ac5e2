export interface Finding {
  /** An error makes results wrong or impossible. A warning may be meant, and deserves a look. */
  severity: 'error' | 'warning';
  /** The kind of fault, for programs. */
  code: string;
  /** Left out where it concerns the whole model. */
  element?: string;
  message: string;
}

export const error = (code: string, element: string | undefined, message: string): Finding => ({
  severity: 'error',
  code,
  element,
  message,
});

export const warning = (code: string, element: string | undefined, message: string): Finding => ({
  severity: 'warning',
  code,
  element,
  message,
});

/** A number as one would say it. */
export const figure = (value: number): string => String(Number(value.toPrecision(5)));

/** "4, 5, 6 and 12 more" */
export function someOf(ids: readonly string[]): string {
  const shown = 5;
  return ids.slice(0, shown).join(', ') + (ids.length > shown ? ` and ${ids.length - shown} more` : '');
}

export function* crossedLimits(
  element: string,
  what: string,
  unit: string,
  least = -Infinity,
  most = Infinity,
): Iterable<Finding> {
  if (least <= most) return;
  const say = (value: number) => `${figure(value)} ${unit}`.trim();
  yield error(
    'crossed-limits',
    element,
    `The lower limit of ${what}, ${say(least)}, is above the upper, ${say(most)}.`,
  );
}

// Numbers, times and names of quantities, as the console writes them.

const NO_VALUE = '—';
const THIN_SPACE = '\u202f';

export function figure(value: number | null | undefined, decimals = 0): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NO_VALUE;
  const digits = Math.abs(value).toFixed(decimals);
  const grouped = digits.replace(/^\d{4,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, THIN_SPACE));
  return value < 0 && Number(digits) !== 0 ? `−${grouped}` : grouped;
}

export function signed(value: number, decimals = 0): string {
  return (Number(value.toFixed(decimals)) > 0 ? '+' : '') + figure(value, decimals);
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

export const timeOfDay = (at: string | number): string => new Date(at).toLocaleTimeString('en-GB');

export const dateAndTime = (at: string | number): string =>
  `${new Date(at).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric' })} ${timeOfDay(at)}`;

/** The date is left out for today. */
export const moment = (at: string | number): string =>
  new Date(at).toDateString() === new Date().toDateString() ? timeOfDay(at) : dateAndTime(at);

export function duration(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 120) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min`;
  return whole < 172_800 ? `${Math.floor(whole / 3600)} h` : `${Math.floor(whole / 86_400)} days`;
}

/** As 1:05:09. */
export function stopwatch(seconds: number): string {
  const twoDigits = (count: number) => String(Math.floor(count % 60)).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${twoDigits(seconds / 60)}:${twoDigits(seconds)}`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `low-voltage` and `lostLoad` become "Low voltage" and "Lost load". */
export const inWords = (name: string): string =>
  capitalised(name.replace(/-/g, ' ').replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));

export interface Quantity {
  label: string;
  unit: string;
  decimals: number;
}

/** A field's name ends in its unit. */
const UNITS: [ending: string, unit: string, decimals: number][] = [
  ['PerMwh', 'per MWh', 2],
  ['PerHour', 'per hour', 0],
  ['Mwh', 'MWh', 1],
  ['Mvar', 'Mvar', 1],
  ['Mva', 'MVA', 0],
  ['Mw', 'MW', 1],
  ['Pct', '%', 1],
  ['Pu', 'pu', 3],
  ['Deg', '°', 1],
  ['Hz', 'Hz', 3],
  ['Ka', 'kA', 1],
  ['Kv', 'kV', 1],
  ['S', 's', 3],
];

const LABELS: Partial<Record<string, string>> = {
  vmPu: 'Voltage',
  vaDeg: 'Angle',
  minVmPu: 'Lowest voltage',
  maxVmPu: 'Highest voltage',
  maxLoadingPct: 'Highest loading',
  pMw: 'Active power',
  qMvar: 'Reactive power',
  pFromMw: 'Active power, from end',
  qFromMvar: 'Reactive power, from end',
  pToMw: 'Active power, to end',
  qToMvar: 'Reactive power, to end',
  fromClosed: 'Breaker, from end',
  toClosed: 'Breaker, to end',
  closed: 'Breaker',
  acCheck: 'AC check',
};

export function quantityOf(name: string): Quantity {
  const [ending, unit, decimals] = UNITS.find(([each]) => name.endsWith(each)) ?? ['', '', 2];
  return { label: LABELS[name] ?? inWords(name.slice(0, name.length - ending.length)), unit, decimals };
}

/** A field's value with its unit. */
export function valueOf(name: string, value: number | string | boolean | null | undefined): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (value === null || value === undefined) return NO_VALUE;
  const { unit, decimals } = quantityOf(name);
  return unit ? `${figure(value, decimals)} ${unit}` : figure(value, Number.isInteger(value) ? 0 : decimals);
}

export const inUnit = (value: number, unit: string): string => `${figure(value, unit === 'pu' ? 3 : 0)} ${unit}`;

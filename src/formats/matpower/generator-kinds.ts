// MATPOWER's genfuel and gentype codes.
import type { Generator } from '../../engine/network/network';

type Kind = NonNullable<Generator['kind']>;

export const FUEL_OF_KIND: Record<Kind, string> = {
  steam: 'coal',
  nuclear: 'nuclear',
  gas: 'ng',
  hydro: 'hydro',
  wind: 'wind',
  solar: 'solar',
  battery: 'ess',
  condenser: 'syncgen',
  equivalent: 'other',
};

const KIND_OF_FUEL = new Map<string, Kind>([
  ...Object.entries(FUEL_OF_KIND)
    .filter(([kind]) => kind !== 'equivalent')
    .map(([kind, fuel]) => [fuel, kind as Kind] as const),
  ['hydrops', 'hydro'],
]);

const TYPES_OF_KIND: [Kind, string[]][] = [
  ['steam', ['st', 'ca']],
  ['gas', ['gt', 'ct', 'cc', 'cs']],
  ['hydro', ['hy', 'ps']],
  ['wind', ['wt', 'ws', 'w1', 'w2', 'w3', 'w4']],
  ['solar', ['pv']],
  ['battery', ['ba']],
  ['condenser', ['sc']],
];

/** The type tells the prime mover, and so comes first; but only the fuel tells a reactor from a boiler. */
export function generatorKind(fuel = '', type = ''): Kind | undefined {
  const byFuel = KIND_OF_FUEL.get(fuel.trim().toLowerCase());
  if (byFuel === 'nuclear') return byFuel;
  return TYPES_OF_KIND.find(([, types]) => types.includes(type.trim().toLowerCase()))?.[0] ?? byFuel;
}

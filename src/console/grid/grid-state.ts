import type { Grid, SnapshotInfo } from '../../server/api-types';

type Places = Map<string, Map<string, number>>;

export const BREAKERS = ['closed', 'fromClosed', 'toClosed'];

/** The voltages, flows and breakers at one moment, by element and quantity. It never changes. */
export class GridState {
  static readonly UNKNOWN = new GridState(new Map(), new Float64Array());

  private constructor(
    /** By quantity, then element. */
    private readonly places: Places,
    private readonly values: Float64Array,
    readonly snapshot?: SnapshotInfo,
  ) {}

  static from({ names, values, snapshot }: Grid): GridState {
    const places: Places = new Map();
    names.forEach(([element, quantity], k) => {
      const elements = places.get(quantity) ?? new Map<string, number>();
      places.set(quantity, elements.set(element, k));
    });
    return new GridState(places, Float64Array.from(values), snapshot);
  }

  value(element: string, quantity: string): number | undefined {
    const place = this.places.get(quantity)?.get(element);
    return place === undefined || Number.isNaN(this.values[place]) ? undefined : this.values[place];
  }

  quantitiesOf(element: string): string[] {
    return [...this.places].filter(([, elements]) => elements.has(element)).map(([quantity]) => quantity);
  }

  /** How many breakers are known to stand otherwise in the other. */
  breakersUnlike(other: GridState): number {
    const isUnlike = (element: string, quantity: string) => {
      const own = this.value(element, quantity);
      return own !== undefined && (other.value(element, quantity) ?? own) !== own;
    };
    return BREAKERS.flatMap((quantity) =>
      [...(this.places.get(quantity)?.keys() ?? [])].filter((element) => isUnlike(element, quantity)),
    ).length;
  }

  withChanges({ indexes, values, snapshot }: { indexes: number[] } & Omit<Grid, 'names'>): GridState {
    const changed = this.values.slice();
    indexes.forEach((place, k) => (changed[place] = values[k]));
    return new GridState(this.places, changed, snapshot);
  }

  /** The same quantities, each with the value that `valueOf` gives it; unknown where that is undefined. */
  map(valueOf: (element: string, quantity: string) => number | undefined, snapshot = this.snapshot): GridState {
    const values = new Float64Array(this.values.length);
    for (const [quantity, elements] of this.places) {
      for (const [element, place] of elements) values[place] = valueOf(element, quantity) ?? NaN;
    }
    return new GridState(this.places, values, snapshot);
  }
}

// A result's values for each element, as columns.
import { bytesOf, unpack } from '../runtime/packed';
import type { PackedValues, ValueName } from '../studies/pool/job';

export interface ElementValues {
  /** The very same array from one result to the next, for as long as the names stay the same. */
  names: readonly ValueName[];
  values: Float64Array;
  /** The places of those that cannot be relied on, though the result as a whole can. */
  doubtful?: ReadonlySet<number>;
}

export const NO_VALUES: ElementValues = { names: [], values: new Float64Array() };

/** Unpacks one study's values, parsing their names only when they change. */
export class ValueReader {
  private packedNames: Buffer = Buffer.alloc(0);
  private names = NO_VALUES.names;

  read(packed: PackedValues | undefined): ElementValues {
    if (!packed) return NO_VALUES;
    if (!this.packedNames.equals(packed.names)) {
      this.packedNames = bytesOf(packed.names);
      this.names = unpack(packed.names);
    }
    return { names: this.names, values: packed.values };
  }
}

/** The least change that matters, by the unit that ends a quantity's name. Any change of another quantity does. */
const STEPS: [ending: RegExp, step: number][] = [
  [/Pu$/, 0.0005],
  [/Deg$/, 0.05],
  [/(Mw|Mvar|Mva|Pct)$/, 0.1],
];

/** Passes on the values that have moved since they were last passed on. */
export class ChangeFilter {
  private passed = NO_VALUES;
  private steps = new Float64Array();

  /** `all` says that the names are new, so that every value counts as changed. */
  changes({ names, values }: ElementValues): { all: boolean; indexes: number[] } {
    const all = names !== this.passed.names;
    if (all) this.start(names);
    const { steps, passed } = this;
    const indexes: number[] = [];
    for (let k = 0; k < values.length; k++) {
      // Nothing flows on an open line: a value that reaches 0 is always passed on.
      const step = values[k] === 0 ? 0 : steps[k];
      if (Math.abs(values[k] - passed.values[k]) <= step) continue;
      passed.values[k] = values[k];
      indexes.push(k);
    }
    return { all, indexes };
  }

  private start(names: readonly ValueName[]): void {
    const stepOf = (quantity: string) => STEPS.find(([ending]) => ending.test(quantity))?.[1] ?? 0;
    const byQuantity = new Map([...new Set(names.map(([, quantity]) => quantity))].map((each) => [each, stepOf(each)]));
    this.steps = new Float64Array(names.map(([, quantity]) => byQuantity.get(quantity) ?? 0));
    this.passed = { names, values: new Float64Array(names.length).fill(NaN) };
  }
}

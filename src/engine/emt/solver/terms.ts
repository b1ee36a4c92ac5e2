// Sparse rows, laid out for the kernels.
import { Arena } from '../../linear/arena';
import { type Port, termsOf } from './ports';

export type Term = readonly [unknown: number, weight: number, second?: number];

export const TERM_BYTES = 16;

/** Gives their address. */
export function packTerms(arena: Arena, terms: readonly Term[]): number {
  const weights = arena.f64(2 * terms.length);
  const offsets = new Int32Array(weights.buffer, weights.byteOffset, 4 * terms.length);
  terms.forEach(([unknown, weight, second = 0], k) => {
    weights[2 * k] = weight;
    offsets[4 * k + 2] = 8 * unknown;
    offsets[4 * k + 3] = 8 * second;
  });
  return weights.byteOffset;
}

/** The addresses of the running count of terms, and of the terms. */
export function packRows(arena: Arena, rows: readonly (readonly Term[])[]): { counts: number; terms: number } {
  let count = 0;
  return {
    counts: arena.i32(rows.map(({ length }) => (count += length))).byteOffset,
    terms: packTerms(arena, rows.flat()),
  };
}

/** A bank's ports, with the copy of x or b that its kernels work on. */
export class PackedPorts {
  readonly arena: Arena;
  readonly counts: number;
  readonly terms: number;
  /** How many of the unknowns the ports reach into. */
  readonly span: number;
  private readonly copy: Float64Array;

  /** `bytes` is the room that the bank itself needs, besides one more vector. */
  constructor(ports: readonly Port[], bytes: number) {
    const rows = ports.map(termsOf);
    const all = rows.flat();
    this.span = all.reduce((last, [node]) => Math.max(last, node), 0) + 1;
    this.arena = new Arena(bytes + TERM_BYTES * all.length + 4 * rows.length + 16 * this.span);
    ({ counts: this.counts, terms: this.terms } = packRows(this.arena, rows));
    this.copy = this.arena.f64(this.span);
  }

  /** Gives the copy's address. */
  load(vector: Float64Array): number {
    this.copy.set(vector.subarray(0, this.copy.length));
    return this.copy.byteOffset;
  }

  store(vector: Float64Array): void {
    vector.set(this.copy);
  }
}

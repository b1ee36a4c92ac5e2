// The small part of MATLAB that case files are written in.

/** `[1 2; 3 4]`. Plain numbers stand in `numbers`; anything else leaves a gap there, and is in `expressions`. */
export interface MatrixLiteral {
  kind: 'matrix' | 'cells';
  numbers: number[];
  expressions: Map<number, Expression>;
  rows: { end: number; line: number }[];
}

/** A variable, with its fields if any (`mpc.bus`), or a function. */
export interface Reference {
  kind: 'reference';
  name: string;
  indices?: Expression[];
}

export type Expression =
  | MatrixLiteral
  | Reference
  | { kind: 'number'; value: number }
  | { kind: 'text'; value: string }
  | { kind: 'all' }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'range'; first: Expression; step?: Expression; last: Expression };

export type Statement = { line: number } & (
  | { kind: 'assign'; target: Reference; value: Expression }
  /** `[PQ, PV] = idx_bus`, or `define_constants` with no names. */
  | { kind: 'call'; names: string[]; callee: string }
  | { kind: 'if'; condition: Expression; then: Statement[]; otherwise: Statement[] }
  | { kind: 'return' }
);

export interface Script {
  name: string;
  /** What the function returns. */
  outputs: string[];
  statements: Statement[];
}

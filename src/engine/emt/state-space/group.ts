// A state-space nodal group (Dufour, Mahseredjian and Bélanger, 2011). It is solved by itself, from matrices kept for
// each pattern of its own switches, and the nodal equations see only its ports.
//
// Its states are its elements' history terms, which exist for any topology. Its input at a port is u = i + g·v, a mix
// of the V and the I type, so that ideal sources, open switches and shorts at a port are all allowed:
//   x = free + Z·u,   v = free_port + W·(i + g·v).
import { z } from 'zod';

import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { id } from '../../network/fields';
import { type Matrix, dot, inverse, matrixOf } from '../algebra/matrix';
import type { Assembly } from '../assembly';
import type { Component, Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { unknownsStamped } from '../solver/equations';

export const groupSchema = z.strictObject({ id, elements: z.array(id).min(1) });

/** g, near a surge admittance. */
const REFERENCE_SIEMENS = 0.01;
const MOST_UNKNOWNS = 300;
const MOST_PATTERNS = 4096;

export class Group implements Component {
  /** The inverse of the group's own matrix, for each switch pattern met so far. */
  readonly patterns = new Map<string, Matrix>();
  private response: Matrix = [];
  private isStale = true;
  /** Ports first. */
  private readonly unknowns: number[];
  private readonly currents: number[];
  private readonly free: Float64Array;
  private readonly inputs: Float64Array;
  private readonly history: Float64Array;

  constructor(
    private readonly id: string,
    private readonly members: readonly Component[],
    private readonly ports: number[],
    interior: number[],
    assembly: Assembly,
  ) {
    this.unknowns = [...ports, ...interior];
    if (this.unknowns.length > MOST_UNKNOWNS) {
      throw new InputError(`group ${quoted(id)} has over ${MOST_UNKNOWNS} unknowns. Split it into smaller groups.`);
    }
    this.currents = ports.map(() => assembly.unknown('a port current'));
    this.free = new Float64Array(this.unknowns.length);
    this.inputs = new Float64Array(ports.length);
    this.history = new Float64Array(assembly.size);
  }

  links(): Link[] {
    return this.members.flatMap((member) => member.links());
  }

  /** The interior keeps its places in x, with rows that say nothing. */
  stamp(matrix: Stamps): void {
    this.ports.forEach((node, k) => matrix.add(node, this.currents[k], 1));
    for (const unknown of this.unknowns.slice(this.ports.length)) matrix.add(unknown, unknown, 1);
  }

  stampVarying(matrix: Stamps): void {
    const response = this.currentResponse();
    this.currents.forEach((row, k) => {
      this.ports.forEach((node, j) => {
        matrix.add(row, node, Number(k === j) - REFERENCE_SIEMENS * response[k][j]);
        matrix.add(row, this.currents[j], -response[k][j]);
      });
    });
  }

  inject(b: Float64Array, step: Step): void {
    const { unknowns, history, free } = this;
    const inner = this.innerStep(step);
    for (const member of this.members) member.inject?.(history, inner);
    const own = unknowns.map((unknown) => history[unknown]);
    for (const unknown of unknowns) history[unknown] = 0;
    this.currentResponse().forEach((row, k) => (free[k] = dot(row, own)));
    this.currents.forEach((row, k) => (b[row] += free[k]));
  }

  update(x: Float64Array, step: Step): void {
    const { unknowns, ports, inputs } = this;
    ports.forEach((node, k) => (inputs[k] = x[this.currents[k]] + REFERENCE_SIEMENS * x[node]));
    for (let k = ports.length; k < unknowns.length; k++) x[unknowns[k]] = this.free[k] + dot(inputs, this.response[k]);
    const inner = this.innerStep(step);
    for (const member of this.members) member.update?.(x, inner);
  }

  operate(x: Float64Array, step: Step): void {
    const inner = this.innerStep(step);
    for (const member of this.members) member.operate?.(x, inner);
  }

  stampPhasors(system: PhasorStamps): void {
    for (const member of this.members) member.stampPhasors(system);
    for (const current of this.currents) system.add(current, current, Complex.ONE);
  }

  start(phasors: Phasors): void {
    for (const member of this.members) member.start?.(phasors);
    this.isStale = true;
  }

  private innerStep(step: Step): Step {
    const { timeS, stepS, isHalf, isMidpoint } = step;
    const restamp = () => {
      this.isStale = true;
      step.restamp();
    };
    return { timeS, stepS, isHalf, isMidpoint, restamp, damp: () => step.damp() };
  }

  private currentResponse(): Matrix {
    if (!this.isStale) return this.response;
    const entries: number[] = [];
    for (const member of this.members)
      member.stampVarying?.({ add: (_row, _column, value) => void entries.push(value) });
    const pattern = entries.join();
    this.response = this.patterns.get(pattern) ?? this.invert();
    if (this.patterns.size < MOST_PATTERNS) this.patterns.set(pattern, this.response);
    this.isStale = false;
    return this.response;
  }

  private invert(): Matrix {
    const { unknowns, ports } = this;
    const matrix = matrixOf(unknowns.length, unknowns.length, (k, j): number =>
      k === j && k < ports.length ? REFERENCE_SIEMENS : 0,
    );
    stampAll(this.members, {
      add(row, column, value) {
        const [k, j] = [unknowns.indexOf(row), unknowns.indexOf(column)];
        if (k >= 0 && j >= 0) matrix[k][j] += value;
      },
    });
    const response = inverse(matrix);
    if (response) return response;
    throw new InputError(
      `group ${quoted(this.id)} has a floating node, or a loop of ideal sources and closed switches.`,
    );
  }
}

function stampAll(members: readonly Component[], matrix: Stamps): void {
  for (const member of members) {
    member.stamp?.(matrix);
    member.stampVarying?.(matrix);
  }
}

/** To be called when the whole circuit is built. A node is a port if an outside element or a nonlinear branch uses it. */
export function addGroup(
  assembly: Assembly,
  { id, elements }: z.infer<typeof groupSchema>,
  members: Component[],
): void {
  const isMember = (element: string) => elements.includes(element);
  const own = unknownsStamped((matrix) => stampAll(members, matrix));
  for (const [node, users] of assembly.users) if (users.some(isMember)) own.add(node);
  const compensated = new Set(assembly.nonlinearBranches.flatMap(({ from, to }) => [from, to]));
  const isPort = (unknown: number) =>
    compensated.has(unknown) || assembly.users.get(unknown)?.some((user) => !isMember(user));
  assembly.element = id;
  assembly.add(
    new Group(
      id,
      members,
      [...own].filter(isPort),
      [...own].filter((unknown) => !isPort(unknown)),
      assembly,
    ),
  );
}

// Branches and shunts at their island's frequency: Y(σ) = Y + σ·dY/dσ.
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { branchTwoPort, emptyYbus, stampBranch, type TwoPort, type Ybus } from '../../network/admittance';
import type { Branch, Shunt } from '../../network/network';
import { type Grid, OFF } from '../../network/topology';
import type { Linearisation } from './linearisation';

const SLIP_NUDGE = 1e-4;

/** An inductor's reactance and a capacitor's susceptance are positive and rise with frequency; their opposites fall. */
const tuned = (value: number, slip: number) => (value > 0 ? value * (1 + slip) : value / (1 + slip));

function tunedBranch(branch: Branch, slip: number): Branch {
  const end = (shunt: Branch['fromShunt']) => shunt && { ...shunt, bPu: tuned(shunt.bPu, slip) };
  const [xPu, bPu] = [tuned(branch.xPu, slip), tuned(branch.bPu, slip)];
  return { ...branch, xPu, bPu, fromShunt: end(branch.fromShunt), toShunt: end(branch.toShunt) };
}

const shuntMvarBySlip = ({ bMvar }: Shunt) => Math.abs(bMvar);
export const tunedShunt = (shunt: Shunt, slip: number): Shunt => ({
  ...shunt,
  bMvar: shunt.bMvar + slip * shuntMvarBySlip(shunt),
});

function portBySlip(grid: Grid, index: number, port: TwoPort): TwoPort {
  const nudged = branchTwoPort(grid, index, tunedBranch(grid.network.branches[index], SLIP_NUDGE));
  const slope = (part: keyof TwoPort) => nudged[part].minus(port[part]).scaled(1 / SLIP_NUDGE);
  return { ff: slope('ff'), ft: slope('ft'), tf: slope('tf'), tt: slope('tt') };
}

const at = (nominal: Complex, bySlip: Complex, slip: number) => nominal.plus(bySlip.scaled(slip));

export class Wires {
  private readonly nominal: Ybus;
  private readonly bySlip: Ybus;
  private readonly ports: TwoPort[];
  private readonly portsBySlip: TwoPort[];
  private readonly shifts: Complex[];

  constructor(private readonly grid: Grid) {
    const { branches, shunts, baseMva } = grid.network;
    this.ports = branches.map((_, k) => branchTwoPort(grid, k));
    this.portsBySlip = this.ports.map((port, k) => portBySlip(grid, k, port));
    this.shifts = branches.map(({ shiftDeg }) => Complex.polar(1, shiftDeg * RADIANS_PER_DEGREE));
    const assemble = (ports: TwoPort[], shuntMva: (shunt: Shunt) => Complex) => {
      const ybus = emptyYbus(grid);
      ports.forEach((port, k) => stampBranch(grid, ybus, k, port));
      grid.shuntBus.forEach((bus, k) => {
        if (bus === OFF) return;
        const admittance = shuntMva(shunts[k]).scaled(1 / baseMva);
        admittance.addTo(ybus.diagonal, bus);
      });
      return ybus;
    };
    this.nominal = assemble(this.ports, ({ gMw, bMvar }) => new Complex(gMw, bMvar));
    this.bySlip = assemble(this.portsBySlip, (shunt) => new Complex(0, shuntMvarBySlip(shunt)));
  }

  stamp(system: Linearisation, voltages: Float64Array, slips: Float64Array): void {
    const { size, islandOf, links } = this.grid;
    const { jacobian } = system;
    const add = (part: keyof Ybus, entry: number, row: number, column: number, offset: number) => {
      const slip = slips[islandOf[row]];
      const gBySlip = this.bySlip[part][2 * entry];
      const bBySlip = this.bySlip[part][2 * entry + 1];
      const g = this.nominal[part][2 * entry] + slip * gBySlip;
      const b = this.nominal[part][2 * entry + 1] + slip * bBySlip;
      const re = voltages[2 * column];
      const im = voltages[2 * column + 1];
      jacobian.addComplex(offset, g, b);
      system.draw(row, g * re - b * im, g * im + b * re);
      system.drawBySlip(row, gBySlip * re - bBySlip * im, gBySlip * im + bBySlip * re);
    };
    for (let bus = 0; bus < size; bus++) add('diagonal', bus, bus, bus, 4 * bus);
    for (let link = 0; link < links.edge.length; link++) {
      const offset = jacobian.edgeOffset(links.edge[link]);
      add('links', 2 * link, links.earlier[link], links.later[link], offset);
      add('links', 2 * link + 1, links.later[link], links.earlier[link], offset + 4);
    }
  }

  port(branch: number, slip: number): TwoPort {
    const [port, bySlip] = [this.ports[branch], this.portsBySlip[branch]];
    return {
      ff: at(port.ff, bySlip.ff, slip),
      ft: at(port.ft, bySlip.ft, slip),
      tf: at(port.tf, bySlip.tf, slip),
      tt: at(port.tt, bySlip.tt, slip),
    };
  }

  /** Whether a branch's ends are more than a right angle apart, where more angle carries less power. */
  isOutOfStep(branch: number, voltages: Float64Array): boolean {
    const [from, to] = [this.grid.branchFrom[branch], this.grid.branchTo[branch]];
    if (from === OFF || to === OFF) return false;
    const shifted = Complex.at(voltages, to).times(this.shifts[branch]);
    return voltages[2 * from] * shifted.re + voltages[2 * from + 1] * shifted.im < 0;
  }
}

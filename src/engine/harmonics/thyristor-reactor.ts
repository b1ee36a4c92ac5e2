// One branch of a thyristor-controlled reactor. With θ = ωt, v = Re Σ Vn·e^(jnθ) and Zn = R + jnX, a thyristor that
// fires at θon carries
//     i(θ) = p(θ) − p(θon)·e^(−(R/X)(θ − θon)),   p(θ) = Re Σ (Vn/Zn)·e^(jnθ)
// until that is zero again, and Ih = (1/π) ∫ i·e^(−jhθ) dθ over both thyristors. Every integral has a closed form.
import { sum } from '../fault/components';
import { Complex } from '../linear/complex';
import type { NonlinearBranch, Response, Slope } from '../three-phase/model';
import type { Port } from '../three-phase/ports';

const SEARCH_STEPS = 90;
const BISECTIONS = 45;

const turn = (radians: number) => Complex.polar(1, radians);
const waveAt = (phasors: readonly Complex[], orders: readonly number[], angle: number) =>
  phasors.reduce(
    (total, { re, im }, k) => total + re * Math.cos(orders[k] * angle) - im * Math.sin(orders[k] * angle),
    0,
  );

/** The first angle after `start` at which `current` is no longer positive; `end` if there is none before it. */
function extinction(current: (angle: number) => number, start: number, end: number): number {
  const step = (end - start) / SEARCH_STEPS;
  let steps = 1;
  while (steps < SEARCH_STEPS && current(start + steps * step) > 0) steps++;
  let [before, after] = [start + (steps - 1) * step, start + steps * step];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (before + after) / 2;
    [before, after] = current(middle) > 0 ? [middle, after] : [before, middle];
  }
  return after;
}

/** ∫ e^(−decay·(θ − on))·e^(jkθ) dθ from `on` to `off`. */
function integral(k: number, decay: number, on: number, off: number): Complex {
  if (k === 0) return new Complex(off - on, 0);
  const atEnd = Complex.polar(Math.exp(-decay * (off - on)), k * off);
  return atEnd.minus(turn(k * on)).over(new Complex(-decay, k));
}

/** What one thyristor carries: it fires at `on`, and the other at `latest`. `sense` is −1 for the reverse one. */
function conduction(
  impedance: Complex,
  voltages: readonly Complex[],
  orders: readonly number[],
  [on, latest]: number[],
  sense: number,
): Response {
  const decay = impedance.re / impedance.im;
  const admittances = orders.map((order) => new Complex(impedance.re, order * impedance.im).inverse());
  const forced = voltages.map((voltage, n) => voltage.times(admittances[n]));
  const atFiring = waveAt(forced, orders, on);
  const off = extinction(
    (angle) => sense * (waveAt(forced, orders, angle) - atFiring * Math.exp(-decay * (angle - on))),
    on,
    latest,
  );

  const transients = orders.map((order) => integral(-order, decay, on, off));
  const part = (row: number, order: number, admittance: Complex) =>
    integral(order - orders[row], 0, on, off)
      .minus(turn(order * on).times(transients[row]))
      .times(admittance)
      .scaled(0.5 / Math.PI);
  const slopes = orders.map((_, row) =>
    orders.map((order, n): Slope => ({
      direct: part(row, order, admittances[n]),
      conjugate: part(row, -order, admittances[n].conjugate()),
    })),
  );
  const currents = slopes.map((row) =>
    sum(
      row.map(({ direct, conjugate }, n) => direct.times(voltages[n]).plus(conjugate.times(voltages[n].conjugate()))),
    ),
  );

  // The firing follows the fundamental, dθon = −Im(dV1/V1), and ∂i/∂θon = −(v(θon)/X)·e^(−(R/X)(θ − θon)).
  // The extinction adds nothing, since the current is zero there.
  const following = new Complex(0, -waveAt(voltages, orders, on) / (2 * Math.PI * impedance.im)).over(voltages[0]);
  slopes.forEach((row, h) => {
    const { direct, conjugate } = row[0];
    row[0] = {
      direct: direct.plus(transients[h].times(following)),
      conjugate: conjugate.plus(transients[h].times(following.conjugate())),
    };
  });
  return { currents, slope: (row, column) => slopes[row][column] };
}

/** The share of its full current that a reactor draws at the fundamental. */
const conductingShare = (firing: number) => (2 * (Math.PI - firing) + Math.sin(2 * firing)) / Math.PI;

/** The firing angle at which a reactor draws this share of its full current. */
export function firingFor(share: number): number {
  return extinction((firing) => conductingShare(firing) - share, Math.PI / 2, Math.PI);
}

/** The angles are in radians, after the rising and the falling zero of the branch's fundamental voltage. */
export function thyristorReactor(
  port: Port,
  impedance: Complex,
  [forward, reverse]: readonly [number, number],
): NonlinearBranch {
  const share = (conductingShare(forward) + conductingShare(reverse)) / 2;
  return {
    port,
    isAsymmetric: forward !== reverse,
    equivalent: (order) => new Complex(impedance.re, order * impedance.im).inverse().scaled(share),
    respond(voltages, orders) {
      const risingZero = -Math.PI / 2 - voltages[0].arg;
      const [first, second] = [risingZero + forward, risingZero + Math.PI + reverse];
      const one = conduction(impedance, voltages, orders, [first, second], 1);
      const other = conduction(impedance, voltages, orders, [second, first + 2 * Math.PI], -1);
      return {
        currents: one.currents.map((current, h) => current.plus(other.currents[h])),
        slope(row, column) {
          const [a, b] = [one.slope(row, column), other.slope(row, column)];
          return { direct: a.direct.plus(b.direct), conjugate: a.conjugate.plus(b.conjugate) };
        },
      };
    },
  };
}

// The load flow's hot loops. Arrays by bus hold pairs, except for `vm` and `va`.
import { addAt, combine, high, largerLane, low, swap, timesJ } from '../linear/vector.kernel';

const SECTORS = 64;

function conjugate(a: v128): v128 {
  return f64x2.mul(a, f64x2(1, -1));
}

/** -j·a */
function timesMinusJ(a: v128): v128 {
  return conjugate(swap(a));
}

/** Fills the table of `flowPhasors`: 64 phasors around the unit circle. */
export function flowSectors(table: usize): void {
  for (let k = 0; k < SECTORS; k++) {
    const angle = (2 * Math.PI * k) / SECTORS;
    v128.store(table + (k << 4), f64x2(Math.cos(angle), Math.sin(angle)));
  }
}

/** E = vm∠va: the nearest phasor of the table, turned by the Taylor series of (cos r, sin r) for |r| < 0.05. */
export function flowPhasors(size: usize, vm: usize, va: usize, table: usize, voltage: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const angle = load<f64>(va + (k << 3));
    const sector = nearest(angle * (SECTORS / (2 * Math.PI)));
    const rest = angle - sector * ((2 * Math.PI) / SECTORS);
    const square = f64x2.splat(rest * rest);
    let series = f64x2(1.0 / 40320, 1.0 / 362880);
    series = f64x2.sub(f64x2.mul(series, square), f64x2(1.0 / 720, 1.0 / 5040));
    series = f64x2.add(f64x2.mul(series, square), f64x2(1.0 / 24, 1.0 / 120));
    series = f64x2.sub(f64x2.mul(series, square), f64x2(1.0 / 2, 1.0 / 6));
    series = f64x2.add(f64x2.mul(series, square), f64x2.splat(1));
    const nearby = f64x2.mul(v128.load(table + ((i32(sector) & (SECTORS - 1)) << 4)), v128.load64_splat(vm + (k << 3)));
    v128.store(
      voltage + (k << 4),
      combine(nearby, low(series), timesJ(nearby), f64x2.mul(high(series), f64x2.splat(rest))),
    );
  }
}

/** V²·conj(Ykk) */
function ownPower(k: usize, vm: usize, yDiagonal: usize): v128 {
  const magnitude = v128.load64_splat(vm + (k << 3));
  return f64x2.mul(conjugate(v128.load(yDiagonal + (k << 4))), f64x2.mul(magnitude, magnitude));
}

/** Ek·conj(Ej) */
function across(voltage: usize, k: usize, j: usize): v128 {
  const near = v128.load(voltage + k);
  return combine(near, v128.load64_splat(voltage + j), timesMinusJ(near), v128.load64_splat(voltage + j, 8));
}

/** w·conj(y) */
function mutualPower(w: v128, y: v128): v128 {
  return combine(conjugate(y), low(w), swap(y), high(w));
}

/** Starts S = E·conj(Y·E) with the diagonal's part. */
export function flowOwnPowers(size: usize, vm: usize, yDiagonal: usize, power: usize): void {
  for (let k: usize = 0; k < size; k++) v128.store(power + (k << 4), ownPower(k, vm, yDiagonal));
}

/** Adds the links' part. `ends` holds each link's two buses, as offsets of their pairs. */
export function flowLinkPowers(count: usize, ends: usize, yLinks: usize, voltage: usize, power: usize): void {
  for (const last = ends + (count << 3); ends < last; ends += 8, yLinks += 32) {
    const k: usize = load<u32>(ends);
    const j: usize = load<u32>(ends, 4);
    const w = across(voltage, k, j);
    addAt(power + k, mutualPower(w, v128.load(yLinks)));
    addAt(power + j, mutualPower(conjugate(w), v128.load(yLinks, 16)));
  }
}

/** With s = Ek·conj(Ykj·Ej): ∂Sk/∂θj = -j·s and Vj·∂Sk/∂Vj = s. */
function storeMutualBlock(block: usize, s: v128, free: v128): void {
  v128.store(block, f64x2.mul(timesMinusJ(s), free));
  v128.store(block, f64x2.mul(s, free), 16);
}

/** As `flowLinkPowers`, and writes each link's two Jacobian blocks at the address that `blocks` gives. */
export function flowLinkJacobian(
  count: usize,
  ends: usize,
  yLinks: usize,
  voltage: usize,
  power: usize,
  free: usize,
  blocks: usize,
): void {
  for (const last = ends + (count << 3); ends < last; ends += 8, yLinks += 32, blocks += 4) {
    const k: usize = load<u32>(ends);
    const j: usize = load<u32>(ends, 4);
    const w = across(voltage, k, j);
    const atK = mutualPower(w, v128.load(yLinks));
    const atJ = mutualPower(conjugate(w), v128.load(yLinks, 16));
    addAt(power + k, atK);
    addAt(power + j, atJ);
    storeMutualBlock(load<u32>(blocks), atK, v128.load(free + k));
    storeMutualBlock(load<u32>(blocks) + 32, atJ, v128.load(free + j));
  }
}

/** Clears the edges that only fill occupies. */
export function flowClearFill(count: usize, blocks: usize): void {
  const zero = f64x2.splat(0);
  for (const last = blocks + (count << 2); blocks < last; blocks += 4) {
    const edge: usize = load<u32>(blocks);
    v128.store(edge, zero);
    v128.store(edge, zero, 16);
    v128.store(edge, zero, 32);
    v128.store(edge, zero, 48);
  }
}

/** ∂Sk/∂θk = j·(S - own) and Vk·∂Sk/∂Vk = S + own + V·∂demand/∂V. A row that is not free is an identity row. */
export function flowOwnJacobian(
  size: usize,
  vm: usize,
  yDiagonal: usize,
  power: usize,
  current: usize,
  impedance: usize,
  free: usize,
  diagonal: usize,
): void {
  for (let k: usize = 0; k < size; k++, diagonal += 32) {
    const at = k << 4;
    const magnitude = v128.load64_splat(vm + (k << 3));
    const own = ownPower(k, vm, yDiagonal);
    const total = v128.load(power + at);
    const slope = f64x2.add(
      v128.load(current + at),
      f64x2.mul(v128.load(impedance + at), f64x2.add(magnitude, magnitude)),
    );
    const isFree = v128.load(free + at);
    const isHeld = f64x2.sub(f64x2.splat(1), isFree);
    const byMagnitude = f64x2.add(f64x2.add(total, own), f64x2.mul(slope, magnitude));
    v128.store(diagonal, combine(timesJ(f64x2.sub(total, own)), isFree, isHeld, f64x2(1, 0)));
    v128.store(diagonal, combine(byMagnitude, isFree, isHeld, f64x2(0, 1)), 16);
  }
}

/** Writes scheduled - (current + impedance·V)·V - S in the free rows. Returns the largest, or NaN if one is not finite. */
export function flowMismatch(
  size: usize,
  vm: usize,
  scheduled: usize,
  current: usize,
  impedance: usize,
  power: usize,
  free: usize,
  mismatch: usize,
): f64 {
  let largest = f64x2.splat(0);
  let sum = f64x2.splat(0);
  for (let k: usize = 0; k < size; k++) {
    const at = k << 4;
    const magnitude = v128.load64_splat(vm + (k << 3));
    const varying = f64x2.mul(
      f64x2.add(v128.load(current + at), f64x2.mul(v128.load(impedance + at), magnitude)),
      magnitude,
    );
    const left = f64x2.mul(
      f64x2.sub(f64x2.sub(v128.load(scheduled + at), varying), v128.load(power + at)),
      v128.load(free + at),
    );
    v128.store(mismatch + at, left);
    largest = f64x2.pmax(largest, f64x2.abs(left));
    sum = f64x2.add(sum, left);
  }
  return largerLane(f64x2.add(largest, f64x2.sub(sum, sum)));
}

/** Takes the step (dθ, dV/V), shortened so that neither part passes its limit at any bus. */
export function flowStep(size: usize, step: usize, angleLimit: f64, magnitudeLimit: f64, vm: usize, va: usize): void {
  let largest = f64x2.splat(0);
  for (let k: usize = 0; k < size; k++) largest = f64x2.pmax(largest, f64x2.abs(v128.load(step + (k << 4))));
  const share = 1 / max(1.0, largerLane(f64x2.div(largest, f64x2(angleLimit, magnitudeLimit))));
  for (const last = va + (size << 3); va < last; va += 8, vm += 8, step += 16) {
    store<f64>(va, load<f64>(va) + share * load<f64>(step));
    store<f64>(vm, load<f64>(vm) * (1 + share * load<f64>(step, 8)));
  }
}

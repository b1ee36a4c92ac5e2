// The vector work of an outage's iteration. A step is pairs (dθ, dV/V) in single precision.
import { combine, largerLane, timesJ } from '../../linear/vector.kernel';

function sumOfLanes(a: v128): f64 {
  const halves = f32x4.add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

export function outageDot(length: usize, a: usize, b: usize): f64 {
  let sum = f32x4.splat(0);
  for (const end = a + (length << 2); a < end; a += 16, b += 16) {
    sum = f32x4.add(sum, f32x4.mul(v128.load(a), v128.load(b)));
  }
  return sumOfLanes(sum);
}

/** y ← y + factor·x */
export function outageAddScaled(length: usize, factor: f32, x: usize, y: usize): void {
  const factors = f32x4.splat(factor);
  for (const end = x + (length << 2); x < end; x += 16, y += 16) {
    v128.store(y, f32x4.add(v128.load(y), f32x4.mul(factors, v128.load(x))));
  }
}

/** The largest part of a step, as a multiple of its limit. */
export function outageLongest(length: usize, step: usize, angleLimit: f64, magnitudeLimit: f64): f64 {
  let largest = f32x4.splat(0);
  for (const end = step + (length << 2); step < end; step += 16) {
    largest = f32x4.pmax(largest, f32x4.abs(v128.load(step)));
  }
  largest = f32x4.pmax(largest, v128.shuffle<f32>(largest, largest, 2, 3, 0, 1));
  return largerLane(f64x2.div(f64x2.promote_low_f32x4(largest), f64x2(angleLimit, magnitudeLimit)));
}

/** Scales a step, clears it where the angle or the magnitude is held, and takes it. */
export function outageStep(size: usize, scale: f64, step: usize, free: usize, vm: usize, va: usize): void {
  const scales = f64x2.splat(scale);
  for (const last = va + (size << 3); va < last; va += 8, vm += 8, step += 8, free += 16) {
    const taken = f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(step)), f64x2.mul(scales, v128.load(free)));
    v128.store64_lane(step, f32x4.demote_f64x2_zero(taken), 0);
    store<f64>(va, load<f64>(va) + f64x2.extract_lane(taken, 0));
    store<f64>(vm, load<f64>(vm) * (1 + f64x2.extract_lane(taken, 1)));
  }
}

/** Adds the first of each bus's pair to the sum of its island. */
export function outageIslandSums(size: usize, islandOf: usize, pairs: usize, sums: usize): void {
  for (let k: usize = 0; k < size;) {
    const island: usize = load<u32>(islandOf + (k << 2));
    let sum = load<f64>(sums + (island << 3));
    for (; k < size && load<u32>(islandOf + (k << 2)) === island; k++) sum += load<f64>(pairs + (k << 4));
    store<f64>(sums + (island << 3), sum);
  }
}

function timesComplex(a: v128, stored: usize): v128 {
  return combine(a, v128.load64_splat(stored), timesJ(a), v128.load64_splat(stored, 8));
}

/** (|a|², |b|²) */
function squares(a: v128, b: v128): v128 {
  const re = v128.shuffle<f64>(a, b, 0, 2);
  const im = v128.shuffle<f64>(a, b, 1, 3);
  return combine(re, re, im, im);
}

/**
 * The larger end's |E|·|I| for some branches, written by branch index. `ends` holds (index, from, to) for each, and
 * `ports` its (ff, ft, tf, tt). Returns the largest product with `perRating`.
 */
export function outageBranchLoads(
  count: usize,
  ends: usize,
  ports: usize,
  perRating: usize,
  voltage: usize,
  loads: usize,
): f64 {
  let largest = f64x2.splat(0);
  for (const last = perRating + (count << 3); perRating < last; perRating += 8, ends += 12, ports += 64) {
    const from = v128.load(voltage + (load<u32>(ends, 4) << 4));
    const to = v128.load(voltage + (load<u32>(ends, 8) << 4));
    const intoFrom = f64x2.add(timesComplex(from, ports), timesComplex(to, ports + 16));
    const intoTo = f64x2.add(timesComplex(from, ports + 32), timesComplex(to, ports + 48));
    const both = f64x2.mul(squares(from, to), squares(intoFrom, intoTo));
    const larger = f64x2.sqrt(f64x2.pmax(both, v128.shuffle<f64>(both, both, 1, 0)));
    v128.store64_lane(loads + (load<u32>(ends) << 3), larger, 0);
    largest = f64x2.pmax(largest, f64x2.mul(larger, v128.load64_splat(perRating)));
  }
  return largerLane(largest);
}

/** Copies each model bus's voltage, or 0 for a dead one. Writes the least and the largest live one to `range`. */
export function outageBusVoltages(count: usize, busOf: usize, vm: usize, voltages: usize, range: usize): void {
  const signs = f64x2(-1, 1);
  let extremes = f64x2.splat(-Infinity);
  for (const last = busOf + (count << 2); busOf < last; busOf += 4, voltages += 8) {
    const bus = load<i32>(busOf);
    if (bus < 0) {
      store<f64>(voltages, 0);
      continue;
    }
    const magnitude = v128.load64_splat(vm + (bus << 3));
    v128.store64_lane(voltages, magnitude, 0);
    extremes = f64x2.pmax(extremes, f64x2.mul(magnitude, signs));
  }
  v128.store(range, f64x2.mul(extremes, signs));
}

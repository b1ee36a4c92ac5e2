// The exact AC mismatch and the branch loads, in double precision. Arrays by bus hold pairs, except for `vm`.
import { addAt, combine, largerLane, subtractAt, swap } from '../../linear/vector.kernel';

// Loaded once before a loop, this stays in a register; a constant would be built again at each use.
const MINUS_PLUS = memory.data<f64>([-1, 1], 16);

/** a times the complex number stored at `y`; `turned` is j·a. */
function timesAdmittance(a: v128, turned: v128, y: usize): v128 {
  return combine(a, v128.load64_splat(y), turned, v128.load64_splat(y, 8));
}

/** Adds Ykj·(Ej - Ek) to the current at k and takes it from that at j, for each link. `ends` holds byte offsets. */
export function outageLinkCurrents(count: usize, ends: usize, mutual: usize, voltage: usize, current: usize): void {
  const signs = v128.load(MINUS_PLUS);
  for (const last = ends + (count << 3); ends < last; ends += 8, mutual += 16) {
    const k: usize = load<u32>(ends);
    const j: usize = load<u32>(ends, 4);
    const across = f64x2.sub(v128.load(voltage + j), v128.load(voltage + k));
    const through = timesAdmittance(across, f64x2.mul(swap(across), signs), mutual);
    addAt(current + k, through);
    subtractAt(current + j, through);
  }
}

/**
 * `power` comes in as the links' currents I, and leaves as S = E·conj(I) + V²·own. The mismatch of the free rows goes
 * to `rightSide`, in single precision. `current` and `impedance` are the demand's, or 0 where it has no such parts.
 * Returns the largest mismatch, and writes ΣS to `total`.
 */
export function outageMismatch(
  size: usize,
  vm: usize,
  voltage: usize,
  own: usize,
  scheduled: usize,
  current: usize,
  impedance: usize,
  free: usize,
  power: usize,
  rightSide: usize,
  total: usize,
): f64 {
  const signs = v128.load(MINUS_PLUS);
  let largest = f32x4.splat(0);
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < size << 4; at += 16, vm += 8) {
    const e = v128.load(voltage + at);
    const magnitude = v128.load64_splat(vm);
    const mutual = f64x2.sub(
      f64x2.mul(e, v128.load64_splat(power + at)),
      f64x2.mul(f64x2.mul(swap(e), signs), v128.load64_splat(power + at, 8)),
    );
    const injected = f64x2.add(mutual, f64x2.mul(v128.load(own + at), f64x2.mul(magnitude, magnitude)));
    v128.store(power + at, injected);
    sum = f64x2.add(sum, injected);

    let left = f64x2.sub(v128.load(scheduled + at), injected);
    if (current !== 0) {
      const perVolt = f64x2.add(v128.load(current + at), f64x2.mul(v128.load(impedance + at), magnitude));
      left = f64x2.sub(left, f64x2.mul(perVolt, magnitude));
    }
    const rounded = f32x4.demote_f64x2_zero(f64x2.mul(left, v128.load(free + at)));
    v128.store(rightSide + at, rounded);
    largest = f32x4.pmax(largest, f32x4.abs(rounded));
  }
  v128.store(total, sum);
  return largerLane(f64x2.add(f64x2.promote_low_f32x4(largest), f64x2.sub(sum, sum)));
}

/** Adds each bus's active mismatch to the sum of its island. */
export function outageIslandSums(size: usize, islandOf: usize, rightSide: usize, sums: usize): void {
  for (let k: usize = 0; k < size;) {
    const island: usize = load<u32>(islandOf + (k << 2));
    let sum = load<f64>(sums + (island << 3));
    for (; k < size && load<u32>(islandOf + (k << 2)) === island; k++) sum += load<f32>(rightSide + (k << 4));
    store<f64>(sums + (island << 3), sum);
  }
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
  const signs = v128.load(MINUS_PLUS);
  let largest = f64x2.splat(0);
  for (const last = perRating + (count << 3); perRating < last; perRating += 8, ends += 12, ports += 64) {
    const from = v128.load(voltage + (load<u32>(ends, 4) << 4));
    const to = v128.load(voltage + (load<u32>(ends, 8) << 4));
    const turnedFrom = f64x2.mul(swap(from), signs);
    const turnedTo = f64x2.mul(swap(to), signs);
    const intoFrom = f64x2.add(timesAdmittance(from, turnedFrom, ports), timesAdmittance(to, turnedTo, ports + 16));
    const intoTo = f64x2.add(timesAdmittance(from, turnedFrom, ports + 32), timesAdmittance(to, turnedTo, ports + 48));
    const both = f64x2.mul(squares(from, to), squares(intoFrom, intoTo));
    const larger = f64x2.sqrt(f64x2.pmax(both, swap(both)));
    v128.store64_lane(loads + (load<u32>(ends) << 3), larger, 0);
    largest = f64x2.pmax(largest, f64x2.mul(larger, v128.load64_splat(perRating)));
  }
  return largerLane(largest);
}

/** Copies each model bus's voltage, or 0 for a dead one. Writes the least and the largest live one to `range`. */
export function outageBusVoltages(count: usize, busOf: usize, vm: usize, voltages: usize, range: usize): void {
  const signs = v128.load(MINUS_PLUS);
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

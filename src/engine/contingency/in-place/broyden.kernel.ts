// The vector work of Broyden's method. A step is pairs (dθ, dV/V) in single precision, padded to a multiple of 8.
import { combine, largerLane } from '../../linear/vector.kernel';

// Loaded once before the loop, these stay in registers: 1, and the series of tan(θ/2)/θ in θ².
const SERIES = memory.data<f64>([1, 1.0 / 2, 1.0 / 24, 1.0 / 240], 16);

function sumOfLanes(a: v128): f64 {
  const halves = f32x4.add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

export function outageDot(length: usize, a: usize, b: usize): f64 {
  let even = f32x4.splat(0);
  let odd = f32x4.splat(0);
  for (const end = a + (length << 2); a < end; a += 32, b += 32) {
    even = f32x4.add(even, f32x4.mul(v128.load(a), v128.load(b)));
    odd = f32x4.add(odd, f32x4.mul(v128.load(a, 16), v128.load(b, 16)));
  }
  return sumOfLanes(f32x4.add(even, odd));
}

/** y ← y + factor·x */
export function outageAddScaled(length: usize, factor: f32, x: usize, y: usize): void {
  const factors = f32x4.splat(factor);
  for (const end = x + (length << 2); x < end; x += 32, y += 32) {
    v128.store(y, f32x4.add(v128.load(y), f32x4.mul(factors, v128.load(x))));
    v128.store(y, f32x4.add(v128.load(y, 16), f32x4.mul(factors, v128.load(x, 16))), 16);
  }
}

/** The largest part of a step, as a multiple of its limit. */
export function outageLongest(length: usize, step: usize, angleLimit: f64, magnitudeLimit: f64): f64 {
  let largest = f32x4.splat(0);
  for (const end = step + (length << 2); step < end; step += 32) {
    largest = f32x4.pmax(largest, f32x4.pmax(f32x4.abs(v128.load(step)), f32x4.abs(v128.load(step, 16))));
  }
  largest = f32x4.pmax(largest, v128.shuffle<f32>(largest, largest, 2, 3, 0, 1));
  return largerLane(f64x2.div(f64x2.promote_low_f32x4(largest), f64x2(angleLimit, magnitudeLimit)));
}

/**
 * Scales a step and takes it, two buses at a time. Returns its squared length.
 * E is turned by (1 - t² + 2jt)/(1 + t²) with t ≈ tan(dθ/2), which has a magnitude of exactly 1 and needs no sine.
 */
export function outageStep(size: usize, scale: f32, step: usize, vm: usize, va: usize, voltage: usize): f64 {
  const scales = f32x4.splat(scale);
  const one = v128.load64_splat(SERIES);
  const first = v128.load64_splat(SERIES, 8);
  const third = v128.load64_splat(SERIES, 16);
  const fifth = v128.load64_splat(SERIES, 24);
  let squares = f32x4.splat(0);
  for (const last = va + (size << 3); va < last; va += 16, vm += 16, step += 16, voltage += 32) {
    const taken = f32x4.mul(v128.load(step), scales);
    v128.store(step, taken);
    squares = f32x4.add(squares, f32x4.mul(taken, taken));
    const angle = f64x2.promote_low_f32x4(v128.shuffle<f32>(taken, taken, 0, 2, 0, 2));
    const growth = f64x2.add(one, f64x2.promote_low_f32x4(v128.shuffle<f32>(taken, taken, 1, 3, 1, 3)));
    v128.store(va, f64x2.add(v128.load(va), angle));
    v128.store(vm, f64x2.mul(v128.load(vm), growth));

    const square = f64x2.mul(angle, angle);
    const t = f64x2.mul(angle, f64x2.add(first, f64x2.mul(square, f64x2.add(third, f64x2.mul(square, fifth)))));
    const twice = f64x2.div(f64x2.add(growth, growth), f64x2.add(one, f64x2.mul(t, t)));
    const cosine = f64x2.sub(twice, growth);
    const sine = f64x2.mul(twice, t);

    const a = v128.load(voltage);
    const b = v128.load(voltage, 16);
    const re = v128.shuffle<f64>(a, b, 0, 2);
    const im = v128.shuffle<f64>(a, b, 1, 3);
    const turnedRe = f64x2.sub(f64x2.mul(re, cosine), f64x2.mul(im, sine));
    const turnedIm = combine(re, sine, im, cosine);
    v128.store(voltage, v128.shuffle<f64>(turnedRe, turnedIm, 0, 2));
    v128.store(voltage, v128.shuffle<f64>(turnedRe, turnedIm, 1, 3), 16);
  }
  return sumOfLanes(squares);
}

// The units' share of a Newton iteration on x = history + w·f(x, V). With A = 1 − w·∂f/∂x and r the residual,
//   Δx = A⁻¹r + G·ΔV, where G = A⁻¹·w·∂f/∂V;   ΔI = ∂I/∂x·A⁻¹r + K·ΔV, where K = ∂I/∂V + ∂I/∂x·G.
// So a unit enters the network's matrix as one 2×2 block, −K, and the pattern stays that of the network.
// Matrices are by columns, and in the unit's own frame. unit-equations.ts lays out the memory.
import { addAt, combine, high, largerLane, low, timesJ, timesStored } from '../../linear/vector.kernel';

// A unit's record: its place in the network and among the states, the addresses of its matrices, and then pairs.
const BUS: usize = 0;
const FIRST: usize = 4;
const SIZE: usize = 8;
/** (size + 2)², with the rows f, I and the columns x, V. */
const JACOBIAN: usize = 12;
/** size + 2 columns of size + 2: A⁻¹ and G, each above ∂I/∂x times itself; the corner is K. */
const SOLVED: usize = 16;
const FRAME: usize = 32;
const CURRENT: usize = 48;
const STAMP: usize = 64;
const RECORD: usize = 96;

// A column for each quantity of the states, one after another.
const VALUE: usize = 0;
const RATE: usize = 1;
const LOWER: usize = 2;
const UPPER: usize = 3;
const HISTORY: usize = 4;
const RESIDUAL: usize = 5;
/** 1 or −1 for a state that is held at a limit, and whose equation is then x = limit. */
const HOLD: usize = 6;
/** A⁻¹r */
const STEP: usize = 7;

function field(unit: usize, offset: usize): usize {
  return load<u32>(unit + offset);
}

function get(array: usize, k: usize): f64 {
  return load<f64>(array + (k << 3));
}

function put(array: usize, k: usize, value: f64): void {
  store<f64>(array + (k << 3), value);
}

function intoNetwork(frame: v128, own: v128): v128 {
  return combine(frame, low(own), timesJ(frame), high(own));
}

function intoUnit(frame: v128, phasor: v128): v128 {
  return intoNetwork(f64x2.mul(frame, f64x2(1, -1)), phasor);
}

function swapEntries(matrix: usize, a: usize, b: usize, stride: usize, count: usize): void {
  for (let k: usize = 0; k < count * stride; k += stride) {
    const kept = get(matrix, a + k);
    put(matrix, a + k, get(matrix, b + k));
    put(matrix, b + k, kept);
  }
}

/**
 * Gauss-Jordan exchange of the first `size` rows and columns, with partial pivoting:
 * [A B; C D] becomes [A⁻¹ −A⁻¹B; CA⁻¹ D − CA⁻¹B].
 */
function exchange(matrix: usize, size: usize, pivotRows: usize): void {
  const side = size + 2;
  for (let k: usize = 0; k < size; k++) {
    const pivots = matrix + ((k * side) << 3);
    let best = k;
    for (let row = k + 1; row < size; row++) if (abs(get(pivots, row)) > abs(get(pivots, best))) best = row;
    put(pivotRows, k, best as f64);
    if (best !== k) swapEntries(matrix, k, best, side, side);

    const scale = 1 / get(pivots, k);
    for (let row: usize = 0; row < side; row++) put(pivots, row, get(pivots, row) * scale);
    for (let column: usize = 0; column < side; column++) {
      const entries = matrix + ((column * side) << 3);
      const multiple = get(entries, k);
      if (column === k || multiple === 0) continue;
      for (let row: usize = 0; row < side; row++) put(entries, row, get(entries, row) - multiple * get(pivots, row));
      put(entries, k, -multiple * scale);
    }
    put(pivots, k, scale);
  }
  for (let k = size; k > 0; k--) swapEntries(matrix, (k - 1) * side, (get(pivotRows, k - 1) as usize) * side, 1, side);
}

/** `own` is the unit's first state in the first column, and `pitch` the bytes from one column to the next. */
function eliminate(unit: usize, own: usize, pitch: usize, weight: f64): void {
  const size = field(unit, SIZE);
  const side = size + 2;
  const solved = field(unit, SOLVED);
  memory.copy(solved, field(unit, JACOBIAN), (side * side) << 3);
  for (let row: usize = 0; row < size; row++) {
    const factor = get(own + HOLD * pitch, row) === 0 ? -weight : 0;
    for (let at = row; at < side * side; at += side) put(solved, at, factor * get(solved, at));
    put(solved, row * side + row, 1 + get(solved, row * side + row));
  }
  exchange(solved, size, own + STEP * pitch);
}

/**
 * Writes the residuals, and says whether other states are now held. A state is held once it has reached a limit, and
 * while its equation would take it further. It never goes straight to the other limit, as a loop of high gain would.
 */
function findResiduals(own: usize, size: usize, pitch: usize, weight: f64): bool {
  let hasChanged = false;
  for (let at = own; at < own + (size << 3); at += 8) {
    const value = load<f64>(at + VALUE * pitch);
    const lower = load<f64>(at + LOWER * pitch);
    const upper = load<f64>(at + UPPER * pitch);
    const was = load<f64>(at + HOLD * pitch);
    let wanted = load<f64>(at + HISTORY * pitch) + weight * load<f64>(at + RATE * pitch);
    let hold: f64 = 0;
    if (wanted >= upper && (was > 0 || value >= upper)) hold = 1;
    else if (wanted <= lower && (was < 0 || value <= lower)) hold = -1;
    if (hold !== 0) wanted = hold > 0 ? upper : lower;
    store<f64>(at + RESIDUAL * pitch, wanted - value);
    store<f64>(at + HOLD * pitch, hold);
    if (hold !== was) hasChanged = true;
  }
  return hasChanged;
}

/** Two rows, from `rows` on, of the first `size` columns of a matrix, times a vector. */
function twoRowsTimes(rows: usize, size: usize, vector: usize): v128 {
  let sum = f64x2.splat(0);
  for (const end = vector + (size << 3); vector < end; vector += 8, rows += (size + 2) << 3) {
    sum = f64x2.add(sum, f64x2.mul(v128.load(rows), v128.load64_splat(vector)));
  }
  return sum;
}

export function unitsEliminate(units: usize, count: usize, states: usize, pitch: usize, weight: f64): void {
  for (let unit = units; unit < units + count * RECORD; unit += RECORD) {
    eliminate(unit, states + (field(unit, FIRST) << 3), pitch, weight);
  }
}

/** Turns each K into the network's frame, and adds −K to the diagonal block of its bus. */
export function unitsStamp(units: usize, count: usize, blocks: usize): void {
  for (let unit = units; unit < units + count * RECORD; unit += RECORD) {
    const size = field(unit, SIZE);
    const corner = field(unit, SOLVED) + ((size * (size + 2) + size) << 3);
    const frame = v128.load(unit, FRAME);
    for (let column: usize = 0; column < 2; column++) {
      const own = intoUnit(frame, column === 0 ? f64x2(1, 0) : f64x2(0, 1));
      const change = combine(v128.load(corner), low(own), v128.load(corner + ((size + 2) << 3)), high(own));
      const stamp = f64x2.neg(intoNetwork(frame, change));
      v128.store(unit + (column << 4), stamp, STAMP);
      addAt(blocks + (field(unit, BUS) << 5) + (column << 4), stamp);
    }
  }
}

/** Adds each unit's I + ∂I/∂x·A⁻¹r − K·V to the currents. With no weight the states stand still. */
export function unitsReduce(
  units: usize,
  count: usize,
  states: usize,
  pitch: usize,
  weight: f64,
  voltages: usize,
  currents: usize,
): void {
  for (let unit = units; unit < units + count * RECORD; unit += RECORD) {
    const bus = field(unit, BUS) << 4;
    const held = timesStored(v128.load(unit, STAMP), v128.load(unit, STAMP + 16), voltages + bus);
    addAt(currents + bus, f64x2.add(v128.load(unit, CURRENT), held));
    if (weight === 0) continue;

    const size = field(unit, SIZE);
    const own = states + (field(unit, FIRST) << 3);
    if (findResiduals(own, size, pitch, weight)) eliminate(unit, own, pitch, weight);
    const solved = field(unit, SOLVED);
    const residual = own + RESIDUAL * pitch;
    // An odd last row spills into the next unit's first, which is written after it.
    for (let row: usize = 0; row < size << 3; row += 16) {
      v128.store(own + STEP * pitch + row, twoRowsTimes(solved + row, size, residual));
    }
    addAt(currents + bus, intoNetwork(v128.load(unit, FRAME), twoRowsTimes(solved + (size << 3), size, residual)));
  }
}

/**
 * Moves the states by the change from `voltages` to `solution`, and sets the rates that the step implies.
 * Returns the largest move, negated if a free state has passed a limit.
 */
export function unitsUpdate(
  units: usize,
  count: usize,
  states: usize,
  pitch: usize,
  weight: f64,
  voltages: usize,
  solution: usize,
): f64 {
  const perWeight = 1 / weight;
  let largest: f64 = 0;
  let sign: f64 = 1;
  for (let unit = units; unit < units + count * RECORD; unit += RECORD) {
    const bus = field(unit, BUS) << 4;
    const size = field(unit, SIZE);
    const change = intoUnit(v128.load(unit, FRAME), f64x2.sub(v128.load(solution + bus), v128.load(voltages + bus)));
    const along = f64x2.extract_lane(change, 0);
    const across = f64x2.extract_lane(change, 1);
    const gain = field(unit, SOLVED) + ((size * (size + 2)) << 3);
    let at = states + (field(unit, FIRST) << 3);
    for (let row: usize = 0; row < size; row++, at += 8) {
      const move = load<f64>(at + STEP * pitch) + get(gain, row) * along + get(gain, size + 2 + row) * across;
      const value = load<f64>(at + VALUE * pitch) + move;
      const isFree = load<f64>(at + HOLD * pitch) === 0;
      store<f64>(at + VALUE * pitch, value);
      store<f64>(at + RATE * pitch, isFree ? (value - load<f64>(at + HISTORY * pitch)) * perWeight : 0);
      if (abs(move) > largest) largest = abs(move);
      if (value > load<f64>(at + UPPER * pitch) + 1e-9 || value < load<f64>(at + LOWER * pitch) - 1e-9) sign = -1;
    }
  }
  return sign * largest;
}

/** The largest difference between two lists of pairs; not a number if either holds what is not finite. */
export function largestPairChange(pairs: usize, before: usize, after: usize): f64 {
  let largest = f64x2.splat(0);
  let poison = f64x2.splat(0);
  for (let at: usize = 0; at < pairs << 4; at += 16) {
    const change = f64x2.abs(f64x2.sub(v128.load(after + at), v128.load(before + at)));
    largest = f64x2.pmax(largest, change);
    poison = f64x2.add(poison, f64x2.sub(change, change));
  }
  return largerLane(f64x2.add(largest, poison));
}

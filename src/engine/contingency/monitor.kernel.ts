/** Lists the first index of each pair of values of which one is outside its band, and returns how many there are. */
export function monitorScan(count: usize, values: usize, low: usize, high: usize, found: usize): usize {
  let listed: usize = 0;
  for (let at: usize = 0; at < count << 3; at += 16) {
    const pair = v128.load(values + at);
    if (v128.any_true(v128.or(f64x2.lt(pair, v128.load(low + at)), f64x2.gt(pair, v128.load(high + at))))) {
      store<u32>(found + (listed++ << 2), u32(at >> 3));
    }
  }
  return listed;
}

import { planBlocks } from './blocks';
import { decodeRegisters, encodeRegisters } from './registers';

// 123456 as a float is 47F1 2000, and π as a double is 4009 21FB 5444 2D18.
it.each([
  [-2, 'int16', 'abcd', [0xfffe]],
  [0x1234, 'uint16', 'badc', [0x3412]],
  [123456, 'float32', 'abcd', [0x47f1, 0x2000]],
  [123456, 'float32', 'cdab', [0x2000, 0x47f1]],
  [123456, 'float32', 'badc', [0xf147, 0x0020]],
  [123456, 'float32', 'dcba', [0x0020, 0xf147]],
  [-65_537, 'int32', 'abcd', [0xfffe, 0xffff]],
  [0xfedc_ba98, 'uint32', 'cdab', [0xba98, 0xfedc]],
  [-3, 'int64', 'abcd', [0xffff, 0xffff, 0xffff, 0xfffd]],
  [0x0001_0203_0405_0607, 'uint64', 'dcba', [0x0706, 0x0504, 0x0302, 0x0100]],
  [Math.PI, 'float64', 'abcd', [0x4009, 0x21fb, 0x5444, 0x2d18]],
  [Math.PI, 'float64', 'cdab', [0x2d18, 0x5444, 0x21fb, 0x4009]],
])('holds %d as %s in order %s', (value, type, order, words) => {
  expect(encodeRegisters(value, type, order)).toEqual(words);
  expect(decodeRegisters([0, ...words], 1, type, order)).toBe(value);
});

it('refuses an integer that would wrap round', () => {
  expect(() => encodeRegisters(32_767.6, 'int16', 'abcd')).toThrow('does not fit in int16');
  expect(() => encodeRegisters(-1, 'uint32', 'abcd')).toThrow('does not fit in uint32');
});

describe('blocks', () => {
  const limits = { maxBlockRegisters: 125, maxGapRegisters: 8 };
  const item = (start, length = 2, table = 'input', unit = 1) => ({ unit, table, start, length });
  const spans = (items) => planBlocks(items, limits).map(({ start, length }) => [start, length]);

  it('end before a value that would straddle two reads', () => {
    expect(spans(Array.from({ length: 100 }, (_, k) => item(2 * k)))).toEqual([
      [0, 124],
      [124, 76],
    ]);
  });

  it('span small gaps only, and never two units or tables', () => {
    expect(spans([item(21), item(10), item(0), item(0, 2, 'input', 2), item(2, 2, 'holding')])).toEqual([
      [2, 2],
      [0, 12],
      [21, 2],
      [0, 2],
    ]);
  });

  it('hold 2,000 bits', () => {
    expect(spans(Array.from({ length: 2001 }, (_, k) => item(k, 1, 'coil')))).toEqual([
      [0, 2000],
      [2000, 1],
    ]);
  });
});

import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { encode } from 'iconv-lite';

import { faultOf } from './cases.fixture';
import { LIMITS } from './limits';
import { decodeSource, readSource } from './read-source';

const TEXT = 'bus,name\n1,Brück € 5\n';

it.each([
  ['utf-8', true],
  ['utf-8', false],
  ['utf-16le', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
])('reads %s (marked: %s) with any line end', (encoding, addBOM) => {
  for (const end of ['\n', '\r\n', '\r']) {
    expect(decodeSource('a', encode(TEXT.replaceAll('\n', end), encoding, { addBOM })).text).toBe(TEXT);
  }
});

it('says when it assumed a code page, and takes one that is named', () => {
  const bytes = encode('Łódź', 'windows-1250');
  expect(decodeSource('a', bytes).assumedEncoding).toBe('windows-1252');
  expect(decodeSource('a', bytes, { encoding: 'windows-1250' })).toEqual({ name: 'a', text: 'Łódź' });
  expect(faultOf(() => decodeSource('a', bytes, { encoding: 'polish' }))).toMatch(/"polish" is not an encoding/);
});

it('keeps the UTF-8 around a byte of a code page', () => {
  const bytes = Buffer.concat([Buffer.from('\uFEFFBrück '), encode('Café', 'windows-1252')]);
  expect(decodeSource('a', bytes)).toMatchObject({ text: 'Brück Café', assumedEncoding: 'windows-1252' });
});

it('drops the end-of-file mark of DOS', () => {
  expect(decodeSource('a', Buffer.from('Q\r\n\x1a')).text).toBe('Q\n');
});

it('knows a workbook from text', () => {
  expect(faultOf(() => decodeSource('a.xlsx', Buffer.from('PK\x03\x04\x14\x00\x00\x00')))).toMatch(/^a.xlsx: .*as CSV/);
});

it('names a missing file, a folder and a file past the limit', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tieline-source-'));
  const huge = join(folder, 'huge.raw');
  writeFileSync(huge, '');
  truncateSync(huge, LIMITS.fileBytes + 1);
  try {
    expect(faultOf(() => readSource(join(folder, 'none.m')))).toMatch(/none.m: there is no such file/);
    expect(faultOf(() => readSource(folder))).toMatch(/a folder/);
    expect(faultOf(() => readSource(huge))).toMatch(/larger than 256 MB/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

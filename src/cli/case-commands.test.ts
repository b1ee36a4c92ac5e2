import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { Command } from 'commander';

import { faultOf, FULL_RAW, MATPOWER } from '../formats/cases.fixture';
import { loadCase } from '../formats/read-case';
import { register as registerCheck } from './check';
import { register as registerConvert } from './convert';

const folder = mkdtempSync(join(tmpdir(), 'tieline-cases-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function tieline(...args) {
  const log = jest.spyOn(console, 'log').mockImplementation();
  const program = new Command();
  for (const register of [registerCheck, registerConvert]) register(program);
  try {
    program.parse(args, { from: 'user' });
    return { output: log.mock.calls.join('\n'), exitCode: process.exitCode ?? 0 };
  } finally {
    log.mockRestore();
    process.exitCode = undefined;
  }
}

it('converts a case with its dynamic models into one file', () => {
  const output = join(folder, 'new', 'grid.JSON');
  const dyr = saved('grid.dyr', "1 'GENCLS' 1 4.0 0.0 /\n3 'NOSUCH' 1 1.0 /\n");
  const printed = tieline(
    'convert',
    saved('grid.raw', FULL_RAW),
    output,
    '--dyr',
    dyr,
    '--skip-unknown-models',
    '--json',
  );
  expect(JSON.parse(printed.output).notes).toContainEqual({
    file: dyr,
    line: 2,
    message: expect.stringContaining('NOSUCH'),
  });
  expect(loadCase(output).network.generators[0].dynamics.machine.model).toBe('GENCLS');
  expect(readdirSync(join(folder, 'new'))).toEqual(['grid.JSON']);
});

it('writes neither over its input nor in a format that it must guess', () => {
  const input = saved('brook.m', MATPOWER);
  expect(faultOf(() => tieline('convert', input, input))).toContain('is being read');
  expect(faultOf(() => tieline('convert', input, join(folder, 'brook.raw')))).toContain('give --to');
  expect(readFileSync(input, 'utf8')).toBe(MATPOWER);
});

it('exits 1 for a model with an error, in words or as JSON', () => {
  const faulty = saved('faulty.m', MATPOWER.replace('10  -10', '-10  10'));
  const words = 'error: G3-1: The lower limit of reactive power, 10 Mvar, is above the upper, -10 Mvar.';
  expect(tieline('check', faulty)).toEqual({ output: expect.stringContaining(words), exitCode: 1 });
  expect(JSON.parse(tieline('check', faulty, '--json').output)).toMatchObject({
    status: 'faulty',
    counts: { buses: 3, errors: 1 },
  });
});

it('finds the example of the manual sound', () => {
  const manual = readFileSync(join(__dirname, '../../docs/model-format.md'), 'utf8');
  const { output, exitCode } = tieline('check', saved('example.json', /```json([^`]*)/.exec(manual)[1]), '--json');
  expect([JSON.parse(output).findings, exitCode]).toEqual([[], 0]);
});

// The built command, as a user runs it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { twoBus } from '../engine/flow/examples.fixture';
import { writeNative } from '../formats/native/write-native';
import { packageFile } from '../runtime/package-files';

const folder = mkdtempSync(join(tmpdir(), 'tieline-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, text) => (writeFileSync(join(folder, name), text), name);
const tieline = (...args) =>
  spawnSync(process.execPath, [packageFile('dist/cli/main.js'), ...args], { cwd: folder, encoding: 'utf8' });
const named = (bus) => ({ ...bus, name: '=1+1\u001b[2J' });
const weakLine = write('weak.json', writeNative({ ...twoBus.B, buses: twoBus.B.buses.map(named) }));

it('prints tables that a name cannot use to drive the terminal', () => {
  const { status, stdout } = tieline('flow', weakLine);
  expect([status, stdout.includes('\u001b')]).toEqual([0, false]);
  expect(stdout).toMatch(/^2 .* 0\.9752 +97\.52 +-19\.02$/m);
});

it('prints one JSON document, and writes CSV in which a name is no formula', () => {
  const { stdout } = tieline('flow', weakLine, '--json', '--csv', 'out', '--controls', 'none', '--repeat', '3');
  expect(JSON.parse(stdout).buses[1].vmPu).toBeCloseTo(0.975163, 6);
  expect(readFileSync(join(folder, 'out/buses.csv'), 'utf8')).toContain("'=1+1");
});

it('exits 1 with no solution, and still prints the JSON', () => {
  const actions = write('actions.json', JSON.stringify([{ type: 'scale-load', factor: 5 }]));
  const { status, stdout } = tieline('flow', weakLine, '--actions', actions, '--json');
  expect([status, JSON.parse(stdout).status]).toEqual([1, 'diverged']);
});

it.each([
  [['missing.m'], 'missing.m: there is no such file.'],
  [[write('broken.json', '{\n"format": }')], 'broken.json line 2'],
  [[weakLine, '--controls', 'q-limit'], '--controls must be one of'],
  [[weakLine, '--open', '1-3'], 'element "1-3" is not in the model'],
  [[weakLine, '--threads', '0'], 'whole number from 1'],
])('exits 2 with one line for %j', (args, cause) => {
  const { status, stdout, stderr } = tieline('flow', ...args, '--json');
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([2, '', [expect.stringContaining(cause)]]);
});

it('gives the same contingency list on one thread and on two', () => {
  const [one, two] = ['1', '2'].map((threads) =>
    tieline('contingency', packageFile('config/demo-grid.json'), '--json', '--threads', threads),
  );
  expect(JSON.parse(one.stdout).contingencies.length).toBeGreaterThan(100);
  expect(JSON.parse(two.stdout)).toEqual(JSON.parse(one.stdout));
});

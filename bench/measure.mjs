import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** A module of the built product: `built('engine/flow/solve')`. */
export const built = (path) => createRequire(import.meta.url)(here(`../dist/${path}`));

export const scratch = mkdtempSync(join(tmpdir(), 'tieline-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function referenceFile(path) {
  const folder = process.env.TIELINE_REFERENCE_DATA;
  if (!folder) throw new Error('set TIELINE_REFERENCE_DATA to the folder of reference data');
  return join(folder, path);
}

let program;

/** The C++ baseline on a MATPOWER file: {iterations, flowMs, outageMs}. Needs g++ and libsuitesparse-dev. */
export function baseline(file) {
  if (!program) {
    program = join(scratch, 'newton-klu');
    const flags = ['-O3', '-march=native', '-I/usr/include/suitesparse'];
    execFileSync('g++', [...flags, here('newton-klu.cpp'), '-lklu', '-o', program]);
  }
  return JSON.parse(execFileSync(program, [file]));
}

/** The unit in which studies with no twin in the baseline are counted. */
export const baselineFlowMs = () => baseline(referenceFile('cases/case9241pegase.m')).flowMs;

/** The median time of some work in ms, after a quarter as many runs to warm up. */
export function medianMs(runs, work) {
  const times = Array.from({ length: runs + Math.ceil(runs / 4) }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.slice(-runs).sort((a, b) => a - b)[runs >> 1];
}

const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.error(' ' + process.resourceUsage().maxRSS))`;

/** Runs a study command as a whole process: its JSON, wall time and peak resident memory. */
export function runCommand(...args) {
  const command = ['--import', PRINT_PEAK, here('../dist/cli/main.js'), ...args, '--json'];
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  const wallMs = performance.now() - start;
  if (!stdout) throw new Error(stderr);
  return { result: JSON.parse(stdout), wallMs, peakMb: Number(/(\d+)\s*$/.exec(stderr)[1]) / 1024 };
}

/** Prints one figure, and its target if it has one: `{ atMost }` or `{ atLeast }`. */
export function report(what, value, unit, { atMost, atLeast } = {}) {
  const isMet = !(value > atMost) && !(value < atLeast) && Number.isFinite(value);
  const target = atMost === undefined ? atLeast !== undefined && `≥ ${atLeast}` : `≤ ${atMost}`;
  const verdict = target ? `target ${target}: ${isMet ? 'met' : 'MISSED'}` : '';
  const figure = String(Number(value.toPrecision(3)));
  console.log(`  ${what.padEnd(66)} ${figure.padStart(8)} ${unit.padEnd(15)} ${verdict}`.trimEnd());
  if (!isMet) process.exitCode = 1;
}

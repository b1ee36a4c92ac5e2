import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

import type { Command } from 'commander';

import { InputError } from '../engine/errors';
import { reasonOf } from '../runtime/reason';
import { CASE_FILE, printNotes } from './case-files';
import { printable } from './print';

interface Flags {
  case: string;
  out: string;
  force?: boolean;
}

const SETTINGS_FILE = 'tieline.yaml';
const POINTS_FILE = 'points.csv';

const startingSettings = (modelFile: string, namespace: string) => `\
# Tieline's settings. Paths start from this file's folder. docs/scada.md leads through the rest.
modelFile: ${JSON.stringify(modelFile)}
pointsFile: ${POINTS_FILE}
dataFolder: tieline-data

# Without a database, PostgreSQL is started in the data folder.
# database:
#   url: !env TIELINE_DATABASE_URL

http:
  host: 127.0.0.1
  port: 8080

# Examples of each protocol. Point them at your devices, and delete those that you do not need.
# A secret is written as !env NAME or !file PATH.
links:
  - id: opcua
    protocol: opcua
    endpoint: opc.tcp://127.0.0.1:14840
    namespace: ${namespace}
    securityMode: sign-and-encrypt
    # standbyEndpoint: opc.tcp://127.0.0.1:14841
    # username: tieline
    # password: !env OPCUA_PASSWORD

  - id: modbus-1
    protocol: modbus-tcp
    host: 127.0.0.1
    port: 15020
    # firstRegister: 1
    # byteOrder: cdab

  - id: modbus-2
    protocol: modbus-tcp
    host: 127.0.0.1
    port: 15021

  # - id: serial
  #   protocol: modbus-rtu
  #   device: /dev/ttyUSB0
  #   baudRate: 19200
  #   parity: even

  - id: mqtt
    protocol: mqtt
    url: mqtt://127.0.0.1:11883
    # version: 5
    # username: tieline
    # password: !file mqtt-password.txt

# Results and alarms for the HMIs: see docs/outputs.md.
publish:
  opcua: {}
  mqtt:
    embedded: {}

# A set point leaves only when this is true and its row in the point list says writable.
control:
  enabled: false
`;

function writeFiles({ out, force }: Flags, files: Record<string, string>): void {
  const taken = Object.keys(files).find((name) => existsSync(join(out, name)));
  if (taken && !force)
    throw new InputError('this file exists. Choose another --out, or add --force.', { file: join(out, taken) });
  try {
    mkdirSync(out, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(out, name), text);
  } catch (error) {
    throw new InputError(`the files cannot be written: ${reasonOf(error)}.`, { file: out });
  }
}

async function run(flags: Flags): Promise<void> {
  const { loadCase } = await import('../formats/read-case');
  const { writePointList } = await import('../telemetry/point-list');
  const { FIELD_NAMESPACE, generatePoints } = await import('../training/field/wiring');
  const { network, notes } = loadCase(flags.case);
  printNotes(flags.case, notes);

  const points = generatePoints(network).map((point) => ({ ...point, writable: false }));
  writeFiles(flags, {
    [SETTINGS_FILE]: startingSettings(relative(flags.out, flags.case), FIELD_NAMESPACE),
    [POINTS_FILE]: writePointList(points),
  });
  const [settingsPath, pointsPath] = [SETTINGS_FILE, POINTS_FILE].map((name) => printable(join(flags.out, name)));
  console.log(`Wrote ${settingsPath}, and ${points.length} points in ${pointsPath}.`);
  console.log(
    `Their links and addresses are examples. Put in your own, then run: tieline probe --config ${settingsPath}`,
  );
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a starting settings file and point list for a model')
    .requiredOption('--case <file>', CASE_FILE)
    .option('--out <folder>', 'where to write them', '.')
    .option('--force', 'replace files that exist')
    .action(run);
}

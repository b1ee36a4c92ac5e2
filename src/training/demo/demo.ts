// The whole system around a simulated grid, which it hears only through sockets.
import { resolve } from 'node:path';

import { Logger } from '@nestjs/common';

import { Accounts } from '../../access/accounts';
import { loadCase } from '../../formats/read-case';
import { Endpoints } from '../../publish/endpoints';
import { packageFile } from '../../runtime/package-files';
import { createLog } from '../../server/log';
import { settingsFrom } from '../../server/settings-source';
import { type Server, startServer } from '../../server/start';
import type { SettingsInput } from '../../settings/settings';
import { Database } from '../../state/database/database';
import { type SimulatedField, startSimulatedField } from '../field/field';
import { claimFolder, writeDemoFiles } from './demo-files';
import { demoOutputs } from './outputs';
import { anyPort, usualPortIfFree } from './ports';
import { SimulatorModule } from './simulator.module';

export interface DemoOptions {
  /** Left out, the demonstration grid. */
  caseFile?: string;
  dataFolder: string;
  port?: number;
  anyPorts?: boolean;
  /** Sections that take the place of the demo's own. */
  settings?: Partial<SettingsInput>;
}

export interface Demo {
  addresses: { url: string; token: string; mqtt?: string; opcua?: string; modbus?: string };
  stop(): Promise<void>;
}

const LOG_LEVEL = 'warn';
const USER = 'demo';
const TOKEN_HOURS = 7 * 24;
const USUAL_HTTP_PORT = 8080;

async function serveAround(field: SimulatedField, database: Database, modelFile: string, options: DemoOptions) {
  const choosePort = options.anyPorts ? anyPort : usualPortIfFree;
  const settings = {
    modelFile,
    logLevel: LOG_LEVEL,
    http: { port: options.port ?? (await choosePort(USUAL_HTTP_PORT)) },
    links: field.links,
    publish: await demoOutputs(choosePort),
    control: { enabled: true },
    ...options.settings,
  } as const;
  const settingsFile = await writeDemoFiles(options.dataFolder, settings, field.points);
  return startServer(await settingsFrom(settingsFile), { database, imports: [SimulatorModule.around(field)] });
}

async function signIn({ app, url }: Server): Promise<Demo['addresses']> {
  const accounts = app.get(Accounts);
  const account = accounts.account(USER);
  if (!account) await accounts.createUser(USER, 'admin', undefined);
  else if (account.disabled || account.role !== 'admin')
    await accounts.changeUser(USER, { role: 'admin', disabled: false });
  const { token } = await accounts.issueToken({ user: USER, label: 'demo link', hours: TOKEN_HOURS });
  const { mqtt, opcua, modbus } = app.get(Endpoints);
  return { url, token, mqtt: mqtt?.replace('://', `://${USER}:${token}@`), opcua, modbus };
}

export async function startDemo(options: DemoOptions): Promise<Demo> {
  const modelFile = options.caseFile ?? packageFile('config/demo-grid.json');
  const { network } = loadCase(modelFile);
  const dataFolder = resolve(options.dataFolder);
  await claimFolder(dataFolder);

  Logger.overrideLogger(createLog(options.settings?.logLevel ?? LOG_LEVEL));
  const database = new Database({ dataFolder, database: {} });
  const starting = [startSimulatedField(network, { dataFolder }), database.open()] as const;
  const [field] = await Promise.allSettled(starting);
  let server: Server | undefined;
  const stop = async () => {
    await (server ? server.stop() : database.close());
    if (field.status === 'fulfilled') await field.value.stop();
  };
  try {
    const [started] = await Promise.all(starting);
    server = await serveAround(started, database, resolve(modelFile), options);
    return { addresses: await signIn(server), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

import type { Command } from 'commander';

import type { Settings } from '../settings/settings';
import { untilStopped } from './until-stopped';

interface ServeFlags {
  config: string;
  check?: boolean;
}

/** Reads the files that the settings name, and says what they hold. */
async function checkFiles(settings: Settings): Promise<string> {
  const { readSource } = await import('../formats/read-source');
  const { readRegisterMap } = await import('../publish/modbus/register-map');
  const { loadModel } = await import('../settings/read-model');
  const { network, points } = loadModel(settings);
  const mapFile = settings.publish.modbus?.mapFile;
  if (mapFile !== undefined) readRegisterMap(readSource(mapFile), network);
  return `${network.buses.length} buses, ${points.length} points, ${settings.links.length} links`;
}

async function serve({ config, check }: ServeFlags): Promise<void> {
  const { settingsFrom } = await import('../server/settings-source');
  const settings = await settingsFrom(config);
  if (check) {
    console.log(`${config} is sound: ${await checkFiles(settings)}.`);
    return;
  }
  await untilStopped(async () => {
    const { startServer } = await import('../server/start');
    const server = await startServer(settings);
    console.log(`Tieline is serving at ${server.url}`);
    return server;
  });
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('Run the system on real telemetry')
    .option('--config <file>', 'the settings file', 'tieline.yaml')
    .option('--check', 'check the settings, the model and the point list, and stop')
    .action(serve);
}

import type { Command } from 'commander';

import { untilStopped } from './until-stopped';

interface ServeFlags {
  config: string;
  check?: boolean;
}

async function serve({ config, check }: ServeFlags): Promise<void> {
  const { settingsFrom } = await import('../server/settings-source');
  const settings = await settingsFrom(config);
  if (check) {
    const { loadModel } = await import('../settings/read-model');
    const { network, points } = loadModel(settings);
    console.log(
      `${config} is sound: ${network.buses.length} buses, ${points.length} points, ${settings.links.length} links.`,
    );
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

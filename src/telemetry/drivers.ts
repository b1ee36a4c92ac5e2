import type { Channel, Driver } from './driver';
import type { LinkSettings } from './link-settings';

export function createDriver(link: LinkSettings, _channels: Channel[], _dataFolder: string): Driver {
  throw new Error(`no driver for ${link.protocol}`);
}

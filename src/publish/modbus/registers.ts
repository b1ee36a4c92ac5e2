// The registers' contents, worked out when they are read.
import { createHash } from 'node:crypto';

import { type Alarm, isHidden } from '../../alarms/alarm';
import type { ElementValues } from '../../cycle/element-values';
import { type ByteOrder, encodeRegisters } from '../../telemetry/modbus/registers';
import { type Bulletin, PRIORITY_LEVELS, type StudyNews, countAlarms } from '../bulletin';
import { ALARMS, FIRST_ENTRY, type MapEntry } from './register-map';

const WORD = 65_536;
const HEALTH_CODES = { ok: 1, pending: 2, stale: 3, failed: 4 };
const FIRST_HEALTH = 10;
const STUDIES_IN_HEADER = ['estimate', 'flow', 'contingency', 'dispatch', 'fault', 'stability'];

const keyOf = (element: string, quantity: string) => `${quantity} ${element}`;
const indexes = new WeakMap<object, Map<string, number>>();

function valueOf({ names, values, doubtful }: ElementValues, element: string, quantity: string): number {
  const index = indexes.get(names) ?? new Map(names.map((name, k) => [keyOf(...name), k]));
  indexes.set(names, index);
  const place = index.get(keyOf(element, quantity));
  return place === undefined || doubtful?.has(place) ? NaN : values[place];
}

/** Modbus has no quality, so a number that cannot be believed is NaN. */
function numberOf({ study, element, quantity }: MapEntry, studies: StudyNews[], alarms: Alarm[]): number {
  if (study === ALARMS) {
    const own = alarms.find((alarm) => alarm.element === element && alarm.active && !isHidden(alarm));
    return own ? PRIORITY_LEVELS[own.priority] : 0;
  }
  const news = studies.find((each) => each.study === study);
  if (news?.health !== 'ok') return NaN;
  return element === undefined ? Number(news.summary[quantity] ?? NaN) : valueOf(news.values, element, quantity);
}

export class Registers {
  private readonly entryAt = new Map<number, MapEntry>();
  private readonly units = new Set([1]);
  private readonly checksum: number;

  constructor(
    readonly entries: readonly MapEntry[],
    private readonly order: ByteOrder,
    private readonly bulletin: Bulletin,
  ) {
    const hash = createHash('sha256');
    for (const entry of entries) {
      const { unit, address, study, element, quantity } = entry;
      this.entryAt.set(unit * WORD + address, entry).set(unit * WORD + address + 1, entry);
      this.units.add(unit);
      hash.update(JSON.stringify([unit, address, study, element, quantity]));
    }
    this.checksum = hash.digest().readUInt16BE();
  }

  /** Nothing if the unit is not in the map. A gap reads as NaN, in any byte order. */
  read(unit: number, start: number, length: number): number[] | undefined {
    if (!this.units.has(unit) || start + length > WORD) return undefined;
    const [studies, alarms] = [this.bulletin.studies(), this.bulletin.alarms()];
    const header = start < FIRST_ENTRY ? this.header(studies, alarms) : [];
    return Array.from({ length }, (_, k) => {
      const address = start + k;
      const entry = this.entryAt.get(unit * WORD + address);
      if (!entry) return address < FIRST_ENTRY ? header[address] : WORD - 1;
      return encodeRegisters(numberOf(entry, studies, alarms), 'float32', this.order)[address - entry.address];
    });
  }

  private header(studies: StudyNews[], alarms: Alarm[]): Uint16Array {
    const { active, unacknowledged, highestPriority } = countAlarms(alarms);
    const header = new Uint16Array(FIRST_ENTRY);
    const heartbeat = Math.floor(process.uptime());
    header.set([
      heartbeat,
      this.checksum,
      Math.min(active, WORD - 1),
      Math.min(unacknowledged, WORD - 1),
      highestPriority,
      Number(this.bulletin.isTraining),
    ]);
    for (const { study, health } of studies) {
      if (STUDIES_IN_HEADER.includes(study))
        header[FIRST_HEALTH + STUDIES_IN_HEADER.indexOf(study)] = HEALTH_CODES[health];
    }
    return header;
  }
}

// From a row of the list to a point, with all that is wrong with it.
import { InputError, type Place, quoted, suggestion } from '../../engine/errors';
import { ELEMENT_LISTS, findElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import type { LinkSettings } from '../link-settings';
import { parseModbusAddress } from '../modbus/address';
import { parseMqttAddress } from '../mqtt/address';
import { parseNodeAddress } from '../opcua/address';
import { isSetPoint, isStatus, type Point, pointId, QUANTITIES, type Source } from '../point';
import type { Claims } from './claims';
import type { Row } from './columns';
import { checkPlacement } from './placement';

const signOf = (sign = '+') => (/^[−-]/.test(sign) ? -1 : 1);
/** Leaves out letter case, and the way in which an accent is encoded. */
const folded = (name: string) => name.normalize().toLowerCase();

/** What a row says that makes no sense for its quantity. */
function contradictions(row: Row): string[] {
  const { quantity, min, max } = row;
  const isBinary = isStatus(quantity) || quantity === 'set-status';
  const isScaled =
    [row.scale, row.secondScale].some((scale = 1) => scale !== 1) || Boolean(row.offset) || Boolean(row.secondOffset);
  const hasSecond = [row.secondLink, row.secondScale, row.secondOffset, row.secondSign].some(
    (cell) => cell !== undefined,
  );
  const isUnbounded = min === undefined || max === undefined;
  const faults: [isFault: boolean, reason: string][] = [
    [!isUnbounded && min > max, 'min is above max.'],
    [isBinary && isScaled, 'a status takes no scale or offset. A sign of -1 inverts it.'],
    [QUANTITIES[quantity].kind === 'discrete' && row.deadBand > 0, `a dead band would hide changes of ${quantity}.`],
    [
      QUANTITIES[quantity].kind === 'discrete' && row.frozenTime !== undefined,
      `${quantity} may rightly stand still, so it takes no frozen time.`,
    ],
    [row.writable && !isSetPoint(quantity), `only a set point is writable, and ${quantity} is a measurement.`],
    [row.writable && isSetPoint(quantity) && !isBinary && isUnbounded, 'a writable set point needs both min and max.'],
    [hasSecond && row.secondAddress === undefined, 'the second source has no address.'],
    [isSetPoint(quantity) && row.secondAddress !== undefined, 'a set point has no second source.'],
  ];
  return faults.filter(([isFault]) => isFault).map(([, reason]) => reason);
}

function withoutBlanks<Fields extends object>(fields: Fields): Fields {
  const filled: Partial<Fields> = {};
  for (const name in fields) if (fields[name] !== undefined) filled[name] = fields[name];
  return filled as Fields;
}

export class RowReader {
  private readonly linksByName: Map<string, LinkSettings>;
  private elementsByName: Map<string, string[]> | undefined;

  constructor(
    private readonly network: Network,
    private readonly links: readonly LinkSettings[],
    private readonly claims: Claims,
  ) {
    this.linksByName = new Map(links.map((link) => [folded(link.id), link]));
  }

  read(row: Row, { line }: Required<Place>): Point {
    const point = this.pointOf(row);
    const { second } = point;
    const reasons = contradictions(row);
    const checks = [
      () => checkPlacement(this.network, point),
      () => this.checkSource(point, point, line),
      () => second && this.checkSource(second, point, line),
      () => {
        this.claims.state(point, line);
        this.claims.id(point, row.id !== undefined, line);
      },
    ];
    for (const check of checks) {
      try {
        check();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reasons.push(error.reason);
      }
    }
    if (reasons.length > 0) throw new InputError(reasons.join(' Also, '));
    return point;
  }

  private pointOf(row: Row): Point {
    const { address, end, quantity, scale = 1, offset = 0, deadBand, accuracy, min, max, writable } = row;
    const element = this.elementNamed(row.element);
    const first: Source = { link: this.linkNamed(row.link), address, scale, offset, sign: signOf(row.sign) };
    const id = row.id ?? pointId({ element, end, quantity });
    const times = { staleS: row.staleTime, frozenS: row.frozenTime };
    const second = this.secondSource(row, first);
    return withoutBlanks({
      id,
      ...first,
      element,
      end,
      quantity,
      deadBand,
      accuracy,
      ...times,
      min,
      max,
      second,
      writable,
    });
  }

  /** What a second source leaves out is as for the first. */
  private secondSource(row: Row, first: Source): Source | undefined {
    if (row.secondAddress === undefined) return undefined;
    return {
      link: this.linkNamed(row.secondLink ?? row.link),
      address: row.secondAddress,
      scale: row.secondScale ?? first.scale,
      offset: row.secondOffset ?? first.offset,
      sign: signOf(row.secondSign ?? row.sign),
    };
  }

  private linkNamed(name: string): string {
    return this.linksByName.get(folded(name))?.id ?? name;
  }

  /** Letter case matters only between elements that differ in nothing else. */
  private elementNamed(name: string): string {
    if (findElement(this.network, name)) return name;
    if (!this.elementsByName) {
      const byName = (this.elementsByName = new Map<string, string[]>());
      for (const list of ELEMENT_LISTS) {
        for (const { id } of this.network[list]) byName.set(folded(id), [...(byName.get(folded(id)) ?? []), id]);
      }
    }
    const matches = this.elementsByName.get(folded(name));
    return matches?.length === 1 ? matches[0] : name;
  }

  private checkSource({ link: name, address }: Source, { quantity }: Point, line: number): void {
    const link = this.linksByName.get(folded(name));
    if (!link) {
      throw new InputError(
        `link ${quoted(name)} is not in the settings.${suggestion(
          name,
          this.links.map(({ id }) => id),
        )}`,
      );
    }
    try {
      if (link.protocol === 'opcua') parseNodeAddress(address, link.namespace);
      else if (link.protocol === 'mqtt') parseMqttAddress(address, quantity);
      else this.claims.stretch(link.id, parseModbusAddress(address, quantity, link), line);
      if (isSetPoint(quantity)) this.claims.setPointAddress(link.id, address, line);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`address ${quoted(address)}: ${error.reason}`) : error;
    }
  }
}

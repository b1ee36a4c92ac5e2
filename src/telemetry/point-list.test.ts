import { encode } from 'iconv-lite';

import { bus, line, load, networkOf, unit } from '../engine/network/network.fixture';
import { decodeSource } from '../formats/read-source';
import { linksSchema } from './link-settings';
import { readPointList, writePointList } from './point-list';

const tapChanger = { minRatio: 0.9, maxRatio: 1.1, positions: 21 };
const network = networkOf({
  buses: [bus('7'), bus('8'), bus('Süd', { baseKv: 0 })],
  branches: [
    line('7', '8', 0, 0.1, { id: '7-8-1' }),
    line('8', 'Süd', 0, 0.1, { id: 'T1', transformer: { tapChanger } }),
  ],
  generators: [unit('7')],
  loads: [load('8', 10)],
});
const links = linksSchema.parse([
  { id: 'rtu', protocol: 'modbus-tcp', host: '127.0.0.1' },
  { id: 'ua', protocol: 'opcua', endpoint: 'opc.tcp://127.0.0.1:4840' },
  { id: 'broker', protocol: 'mqtt', url: 'mqtt://127.0.0.1' },
]);
const read = (text) => readPointList({ name: 'points.csv', text }, network, links);

/** A list with a row for each set of changes to a sound one. */
function listOf(...changes) {
  const rows = changes.map((change) => ({ link: 'broker', address: 'a/b', element: 'G7', quantity: 'mw', ...change }));
  const headings = [...new Set(rows.flatMap(Object.keys))];
  return [headings, ...rows.map((row) => headings.map((heading) => `"${row[heading] ?? ''}"`))].join('\n');
}

it.each(['utf-16le', 'windows-1252'])('reads what a German spreadsheet saves in %s', (encoding) => {
  const text = [
    'Messpunkte Süd;;;;;;;;;;',
    ';;;;;;;;;;',
    'LINK;Address;Element;End;Quantity;Scale;Offset;Sign;Dead Band;Accuracy;Stale time;Bemerkung',
    'RTU;1:Holding:100:INT16;7-8-1;From;MW;0,1;-2,5;-1;0,5;1,5;20;Zähler',
    ';;;;;;;;;;',
    'ua;"ns=2;s=U";SÜD;;Voltage-PU',
  ].join('\r\n');
  const file = decodeSource('points.csv', encode(text, encoding, { addBOM: true }));
  const usual = { scale: 1, offset: 0, sign: 1, deadBand: 0, writable: false };
  expect(readPointList(file, network, links)).toEqual([
    {
      ...{
        id: '7-8-1.from.mw',
        link: 'rtu',
        address: '1:Holding:100:INT16',
        element: '7-8-1',
        end: 'from',
        quantity: 'mw',
      },
      ...{ ...usual, scale: 0.1, offset: -2.5, sign: -1, deadBand: 0.5, accuracy: 1.5, staleS: 20 },
    },
    { id: 'Süd.voltage-pu', link: 'ua', address: 'ns=2;s=U', element: 'Süd', quantity: 'voltage-pu', ...usual },
  ]);
});

it('reads back what it writes', () => {
  const points = read(
    listOf(
      {
        id: '=1+1',
        scale: 1.234,
        sign: '-',
        frozenTime: 60,
        secondLink: 'ua',
        secondAddress: 'nsu=urn:x;i=5',
        secondScale: 1,
      },
      { quantity: 'set-mw', address: 'set#$.mw', writable: 'yes', min: 0, max: 50 },
      { element: 'T1', quantity: 'tap', offset: 11, link: 'rtu', address: '1:input:0:int16' },
    ),
  );
  expect(points[0].second).toEqual({ link: 'ua', address: 'nsu=urn:x;i=5', scale: 1, offset: 0, sign: -1 });
  expect(read(writePointList(points))).toEqual(points);
});

it('reads a sign and an accent however they are typed', () => {
  const voltage = (sign) => ({ id: `v${sign}`, sign, element: 'Su\u0308d', quantity: 'voltage-pu' });
  const points = read(listOf(...['−1', '-1.0', '+', '1,00'].map(voltage)));
  expect(points).toMatchObject([-1, -1, 1, 1].map((sign) => ({ sign, element: 'Süd' })));
});

it('lists the faults of all rows at once, each with its line', () => {
  expect(() => read(listOf({ element: '7-9-1' }, {}, { id: 'x', link: 'brokr', min: 2, max: 1 }))).toThrow(
    'points.csv line 2: element "7-9-1" is not in the model. Did you mean "7-8-1"?\n' +
      'points.csv line 4: min is above max. Also, link "brokr" is not in the settings. Did you mean "broker"?',
  );
});

const modbus = (address, more = {}) => ({ id: address, link: 'rtu', address, ...more });

it.each([
  [[{ element: '7-8-1' }], /needs an end/],
  [[{ end: 'to' }], /has no end/],
  [[{ quantity: 'voltage-kv' }], /is a generator, not a bus/],
  [[{ quantity: 'voltage-kv', element: 'Süd' }], /no base voltage/],
  [[{ quantity: 'tap', element: '7-8-1' }], /no tap changer/],
  [[{ sign: 2 }], /sign.*must be 1, -1/],
  [[{ scale: 0 }], /scale.*cannot be 0/],
  [[{ quantity: 'status', scale: 2 }], /takes no scale/],
  [[{ quantity: 'status', deadBand: 2 }], /would hide changes/],
  [[{ writable: 'yes' }], /only a set point is writable/],
  [[{ quantity: 'set-mw', writable: 'yes', max: 5 }], /needs both min and max/],
  [[{ secondLink: 'ua' }], /second source has no address/],
  [[{}, {}], /also on line 2. Give each/],
  [[{ quantity: 'status' }, { quantity: 'double-status' }], /line 2 already gives this status/],
  [[{ quantity: 'set-mw' }, { quantity: 'set-mvar' }], /line 2 already writes/],
  [[{ address: 'a/+/b' }], /no wildcard/],
  [[{ address: 'a/#' }], /no wildcard/],
  [[{ address: 'a#$.b[*]' }], /not a JSON path/],
  [[{ address: 'spBv1.0/g/NDATA/n#m' }], /no message type/],
  [[{ link: 'ua', address: 's=U' }], /names no namespace/],
  [[{ link: 'ua', address: 'Bay1.MW' }], /write a node id/],
  [[modbus('40001')], /write unit:table:register:type/],
  [[modbus('1:holding:0')], /needs a type/],
  [[modbus('1:holding:65535:float32')], /from 0 to 65534/],
  [[modbus('1:holding:0:flaot32')], /Did you mean "float32"/],
  [[modbus('1:coil:0')], /a single bit cannot hold mw/],
  [[modbus('1:input:0:int16', { quantity: 'set-mw' })], /coil or a holding register/],
  [[modbus('1:input:0:bit15', { quantity: 'double-status' })], /from 0 to 14/],
  [[modbus('1:input:10:float32'), modbus('1:input:11:float32')], /line 3: .* overlaps the point on line 2/],
  [
    [modbus('1:coil:4', { quantity: 'double-status' }), modbus('1:coil:5', { quantity: 'status', element: 'L8' })],
    /overlaps/,
  ],
])('refuses %j', (rows, reason) => {
  expect(() => read(listOf(...rows))).toThrow(reason);
});

it('lets statuses share a register, and two elements one breaker', () => {
  const status = (element, address, end?) => ({ link: 'rtu', address, element, end, quantity: 'status' });
  const rows = [status('G7', '1:input:0:bit0'), status('L8', '1:input:0:bit1'), status('T1', '1:input:0:bit1', 'from')];
  expect(read(listOf(...rows))).toHaveLength(3);
});

it.each([
  [{ protocol: 'mqtt', url: 'mqtt://me:secret@127.0.0.1' }, /cannot hold a user name or password/],
  [{ protocol: 'mqtt', url: 'mqtt://127.0.0.1', caFile: 'ca.pem' }, /starts with mqtts/],
  [{ protocol: 'modbus-tcp', host: '127.0.0.1', pollMs: 60_000 }, /shorter than staleS/],
  [{ protocol: 'opcua', endpoint: '127.0.0.1:4840' }, /opc.tcp/],
  [{ protocol: 'opcua', endpoint: 'opc.tcp://127.0.0.1', username: 'me' }, /go together/],
])('refuses the link %j', (link, reason) => {
  expect(linksSchema.safeParse([{ id: 'a', ...link }]).error.message).toMatch(reason);
});

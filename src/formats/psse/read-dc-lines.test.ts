import { faultOf, raw, read } from '../cases.fixture';

const CONVERTERS = ['1,2,40,5,0,10,220,0.9', '2,2,40,5,0,10,110,1.8'];
const lineOf = (schedule, converters = CONVERTERS) =>
  read(raw(33, { dc: [`'LINK',${schedule}`, ...converters] })).network.dcLines[0];

// 1 kA through 10 Ω to an inverter at 480 kV.
it.each([
  ['power at the rectifier', '1,10,490,480'],
  ['power at the inverter', '1,10,-480,480'],
  ['current', '2,10,1000,480'],
  ['voltage at the rectifier', '1,10,490,490,0,10'],
])('takes an order of %s', (_, schedule) => {
  expect(lineOf(schedule)).toMatchObject({
    id: 'DC1-2-1',
    pFromMw: expect.closeTo(490, 9),
    pToMw: expect.closeTo(-480, 9),
  });
});

it("draws the reactive power of the fundamental of a bridge's current", () => {
  const [kv, ohms] = [220 * 0.9, 10];
  const delay = Math.acos((490 / 2 + (3 / Math.PI) * ohms) / ((3 * Math.SQRT2 * kv) / Math.PI));
  // A valve takes over 1 kA as its commutating voltage drives it, and hands it on 120° later.
  const rise = (angle) =>
    angle < delay ? 0 : Math.min(1, (kv * (Math.cos(delay) - Math.cos(angle))) / (Math.SQRT2 * ohms));
  let [inPhase, lagging] = [0, 0];
  for (let angle = 0; angle < Math.PI; angle += 1e-4) {
    const ka = rise(angle) - rise(angle - (2 * Math.PI) / 3);
    inPhase += ka * Math.cos(angle - Math.PI / 3);
    lagging += ka * Math.sin(angle - Math.PI / 3);
  }
  expect(lineOf('2,10,1000,480').qFromMvar).toBeCloseTo((490 * lagging) / inPhase, 2);
});

it('keeps the firing angle within its limits', () => {
  const { qFromMvar } = lineOf('2,10,1000,480', ['1,2,15,15,0,0,220,2', CONVERTERS[1]]);
  expect(qFromMvar).toBeCloseTo(490 * Math.tan(Math.PI / 12), 9);
});

it('carries nothing when blocked, and refuses an order that it cannot carry', () => {
  expect(lineOf('0,10,490,480')).toMatchObject({ closed: false, pFromMw: 0, qToMvar: 0 });
  expect(faultOf(() => lineOf('1,10,-9000,480,0,10'))).toContain('cannot carry 9000 MW at 480 kV');
});

it('feeds a VSC line its losses from the end that holds the DC voltage', () => {
  // 1 kA from 100 kV through 2 Ω arrives as 98 MW; each converter loses 0.5 MW and 0.5 kW an ampere.
  const vsc = ["'LIGHT',1,2", '1,1,1,100,1.03,500,0.5', '2,2,2,97,0.8,500,0.5'];
  const { dcLines, shunts } = read(raw(33, { vsc })).network;
  expect(dcLines).toMatchObject([{ pFromMw: expect.closeTo(101, 6), pToMw: -97, qToMvar: expect.closeTo(-72.75, 9) }]);
  expect(shunts).toMatchObject([{ bus: '1', compensator: { vmPu: 1.03 } }]);
});

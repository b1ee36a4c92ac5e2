import { runStability } from '.';
import { bus, line, load, networkOf, unit } from '../network/network.fixture';
import { classical, equalArea, oneMachine } from './stability.fixture';

const fault = (id, clearingS, opens = ['B']) => ({ id, bus: '1', opens, clearingS });
const screen = (network, options = {}) => runStability(network, { mechanicalInput: 'torque', ...options });

describe('screening', () => {
  const { criticalS } = equalArea(4, 0.8, 0.4);
  const listedFaults = [fault('fast', 0.08), fault('late', criticalS + 0.02), fault('close', criticalS - 0.02)];
  const network = oneMachine({ machine: classical(4) }, 80, { listedFaults });

  it("sets each listed fault's protection against the equal-area time, the worst first", () => {
    const { stable, screening } = screen(network);
    const [late, close, fast] = screening.faults;
    expect([stable, screening.list]).toEqual([false, 'given']);
    expect([late, close, fast].map((each) => [each.id, each.stable])).toEqual([
      ['late', false],
      ['close', true],
      ['fast', true],
    ]);
    for (const { criticalClearingS, clearingS } of screening.faults) {
      expect(criticalClearingS).toBeLessThan(criticalS + 0.001);
      expect(criticalClearingS).toBeGreaterThan(criticalS - Math.max(0.005, 0.1 * (criticalS - clearingS)));
    }
  });

  it('stops early where the verdict is clear, and runs to the end where it is not', () => {
    const [late, close, fast] = screen(network).screening.faults.map(({ curves }) => curves.timeS.at(-1));
    expect(late).toBeLessThan(1);
    expect(fast).toBeLessThan(2.2);
    expect(close).toBeGreaterThan(5);
  });

  it('passes over a fault on a dead bus', () => {
    const buses = [bus('1'), bus('2', { reference: true }), bus('3')];
    const result = screen(oneMachine({}, 80, { buses }), { faults: [{ id: 'F', bus: '3', clearingS: 0.1 }] });
    expect(result.screening.faults).toMatchObject([{ status: 'dead', stable: null }]);
  });

  it('refuses two faults with one id', () => {
    expect(() => screen(network, { faults: [fault('F', 0.1), fault('F', 0.2)] })).toThrow('two faults have the id "F"');
  });
});

describe('with no data at all', () => {
  //  G1 ─ 1 ── 2 ── 3 ─ G3, and 2 ── 4 ── 3 with the load at 4
  const meshed = (more) =>
    networkOf({
      branches: [line('1', '2', 0, 0.01), line('2', '3', 0, 0.05), line('2', '4', 0, 0.03), line('3', '4', 0, 0.04)],
      generators: [unit('3', 0, { mvaBase: 2000 }), unit('1', 400, more)],
      loads: [load('4', 700, 100)],
    });

  it('faults the stations, beyond any step-up, and opens the strongest branch that cuts nothing off', () => {
    const { screening, assumed } = screen(meshed({ mvaBase: 500 }));
    expect([screening.list, assumed]).toEqual(['assumed', ['G3', 'G1']]);
    expect(Object.fromEntries(screening.faults.map(({ bus, opens }) => [bus, opens]))).toEqual({
      2: ['2-4'],
      3: ['3-4'],
    });
    expect(screening.faults[0].clearingS).toBeCloseTo(5 / 60, 5);
  });

  it('rates a unit by the larger of its base and its MW limit, unless that stands for no limit', () => {
    const criticalS = (more) => screen(meshed(more)).screening.faults[0].criticalClearingS;
    expect(criticalS({ mvaBase: 100, maxMw: 800 })).toBe(criticalS({ mvaBase: 800 }));
    expect(criticalS({ mvaBase: 500, maxMw: 9999 })).toBe(criticalS({ mvaBase: 500 }));
    expect(criticalS({ mvaBase: 800 })).toBeGreaterThan(criticalS({ mvaBase: 500 }));
  });

  it('judges a grid that spans over 180° at rest by how far its rotors move', () => {
    const ids = ['1', '2', '3', '4', '5', '6', '7', '8', '9'];
    const chain = networkOf({
      buses: ids.map((id, k) => bus(id, { reference: k === 0, vaDeg: 26 * k })),
      branches: ids.slice(1).map((id, k) => line(ids[k], id, 0, 0.44)),
      generators: ids.map((id) => unit(id, id === '9' ? 100 : 0, { mvaBase: 2000 })),
      loads: [load('1', 200)],
    });
    const { stable, notes } = screen(chain, {
      faults: [{ id: 'F', bus: '5', clearingS: 0.05 }],
      longestClearingS: 0.1,
    });
    expect([stable, notes]).toEqual([true, [expect.stringContaining('over 150° at rest')]]);
  });
});

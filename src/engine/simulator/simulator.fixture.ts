import { byId, line, load, networkOf, unit } from '../network/network.fixture';
import { listIslands, observe } from './observation';
import { Simulator } from './simulator';

const CONSTANT = [{ share: 1, exponent: 0 }];
export const STIFF_LOADS = { active: CONSTANT, reactive: CONSTANT, activeByFrequency: 0, reactiveByFrequency: 0 };

//  G1 (600 MW) ─ 1 ──(j0.02)── 2 ─ G2 (400 MW), with 300 MW of load at 1 and 200 MW at 2
export function twoStations({ first = {}, second = {}, tie = {}, ...more } = {}) {
  return networkOf({
    frequencyHz: 50,
    branches: [line('1', '2', 0, 0.02, tie)],
    generators: [unit('1', 300, { maxMw: 600, ...first }), unit('2', 200, { maxMw: 400, ...second })],
    loads: [load('1', 300), load('2', 200)],
    ...more,
  });
}

/** A simulation with no boilers, and loads that follow nothing, unless the options say otherwise. */
export function simulate(network, options = {}) {
  const simulator = Simulator.start(network, { boilers: false, loads: STIFF_LOADS, ...options });
  return {
    simulator,
    act: (type, element, more = {}) => simulator.act({ type, element, ...more }),
    wait(seconds) {
      for (let second = 0; second < seconds; second++) simulator.advanceOneSecond();
    },
    hertz: () => listIslands(simulator.circuit).map(({ frequencyHz }) => frequencyHz),
    seen: (list, id) => byId(observe(simulator.circuit).flows[list])[id],
    happened: (kind) => simulator.state.happenings.filter((happening) => happening.kind === kind),
  };
}

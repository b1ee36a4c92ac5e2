import { InputError, applyActions, createNetwork, runFlow } from '.';

const input = {
  buses: [
    { id: 'A', baseKv: 110, reference: true },
    { id: 'B', baseKv: 110 },
  ],
  branches: [{ id: 'A-B', from: 'A', to: 'B', rPu: 0.2, xPu: 1, bPu: 0.04 }],
  generators: [{ id: 'G', bus: 'A' }],
  loads: [{ id: 'L', bus: 'B', pMw: 10, qMvar: -7 }],
};

it('drops the far end of a weak line to 0.9752 pu', () => {
  const network = applyActions(createNetwork(input), [{ type: 'set-load', element: 'L', pMw: 30 }]);
  expect(runFlow(network).buses[1].vmPu).toBeCloseTo(0.9752, 4);
});

it.each([
  [{ loads: [{ id: 'L', bus: 'C', pMw: 1 }] }, /loads\.0\.bus: .*"C"/],
  [{ baseMva: -1 }, /^baseMva: /],
])('refuses a network with %j', (fault, message) => {
  expect(() => createNetwork({ ...input, ...fault })).toThrow(InputError);
  expect(() => createNetwork({ ...input, ...fault })).toThrow(message);
});

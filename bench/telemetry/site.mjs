// A point list of any size for a case: its usual meters, and as many copies of them as it takes.
import { built } from '../measure.mjs';

const { isSetPoint, isStatus } = built('telemetry/point');

const GATEWAYS_PER_PROTOCOL = 8;
const VALUES_PER_MESSAGE = 50;
const PROTOCOLS = ['opcua', 'modbus', 'mqtt'];

/** Deals points out to the protocols in turn. Each gateway sends all of its values at one moment. */
function addresser() {
  const used = new Map();
  const next = (counter) => used.set(counter, (used.get(counter) ?? -1) + 1).get(counter);
  return ({ id, quantity }) => {
    const kind = isStatus(quantity) ? 'status' : 'value';
    const protocol = PROTOCOLS[next(kind) % PROTOCOLS.length];
    const gateway = `${protocol}-${next(`${protocol} ${kind}`) % GATEWAYS_PER_PROTOCOL}`;
    const k = next(`${gateway} ${kind}`);
    if (protocol === 'opcua') return { gateway, link: protocol, address: `s=${id}` };
    if (protocol === 'modbus')
      return { gateway, link: gateway, address: kind === 'status' ? `1:discrete:${k}` : `1:input:${2 * k}:float32` };
    return {
      gateway,
      link: gateway,
      address: `${kind}/${Math.floor(k / VALUES_PER_MESSAGE)}#$.values[${k % VALUES_PER_MESSAGE}]`,
    };
  };
}

function trueValues(network, flows) {
  const lists = ['buses', 'branches', 'generators', 'loads', 'shunts'];
  const elements = new Map(
    lists.flatMap((list) => network[list].map((element, k) => [element.id, { ...element, ...flows[list][k] }])),
  );
  const fields = {
    mw: { own: 'pMw', from: 'pFromMw', to: 'pToMw' },
    mvar: { own: 'qMvar', from: 'qFromMvar', to: 'qToMvar' },
    status: { own: 'closed', from: 'fromClosed', to: 'toClosed' },
  };
  return ({ element, end = 'own', quantity }) => {
    const solved = elements.get(element);
    if (quantity === 'frequency-hz') return network.frequencyHz;
    return quantity === 'voltage-kv' ? solved.vmPu * solved.baseKv : Number(solved[fields[quantity][end]]);
  };
}

export function planSite(modelFile, count, trips) {
  const { network } = built('formats/read-case').loadCase(modelFile);
  const usual = built('training/field/wiring')
    .generatePoints(network)
    .filter(({ quantity }) => !isSetPoint(quantity));
  const meters = usual.filter(({ accuracy }) => accuracy);
  const copies = Array.from({ length: count - usual.length }, (_, k) => ({
    ...meters[k % meters.length],
    id: `copy-${k}`,
  }));
  const address = addresser();
  const points = [...usual, ...copies].map((point) => ({
    ...point,
    ...address(point),
    quantity: isStatus(point.quantity) ? 'status' : point.quantity,
  }));

  // As an integrator's list is: one device after another.
  points.sort((a, b) => a.gateway.localeCompare(b.gateway));

  const flows = built('engine/flow').runFlow(network);
  const truth = Float64Array.from(points, trueValues(network, flows));

  // The flows do not follow the breakers here, so those are opened that carry the least.
  const carried = new Map(flows.branches.map(({ id, pFromMw, qFromMvar }) => [id, Math.hypot(pFromMw, qFromMvar)]));
  const breakers = points
    .map(({ element, end, quantity, link }, index) => ({
      element,
      link,
      index,
      isBreaker: quantity === 'status' && end === 'from',
    }))
    .filter(({ isBreaker, index }) => isBreaker && truth[index] === 1)
    .sort((a, b) => carried.get(a.element) - carried.get(b.element))
    .slice(0, trips);
  return { points, truth, breakers };
}

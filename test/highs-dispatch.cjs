// The lossless dispatch of a bus-branch network, written for HiGHS over angles and flows. It uses no shift factors,
// outage factors or other code of the product, so the tests take it as their oracle and the benchmark as its rival.

const term = (factor, name) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`;
const isClosed = ({ closed }) => closed;

/** Each bus's island, named by one of its buses. */
function islandsOf(buses, branches) {
  const parent = new Map(buses.map(({ id }) => [id, id]));
  const root = (id) => {
    for (; parent.get(id) !== id; id = parent.get(id)) parent.set(id, parent.get(parent.get(id)));
    return id;
  };
  for (const { from, to } of branches) parent.set(root(from), root(to));
  return root;
}

/** The balance of each bus, and the flow of each branch within its rating. */
function writeGrid(model, { buses, loads, shunts, baseMva }, units, branches, state) {
  const number = new Map(buses.map(({ id }, k) => [id, k]));
  const [sums, demands] = [buses.map(() => []), buses.map(() => 0)];
  for (const { bus, pMw } of loads.filter(isClosed)) demands[number.get(bus)] += pMw;
  for (const { bus, gMw } of shunts.filter(isClosed)) demands[number.get(bus)] += gMw;
  units.forEach(({ bus }, k) => sums[number.get(bus)].push(`+ p${k}`));
  branches.forEach(({ from, to, xPu, ratio, shiftDeg, ratingMva }, k) => {
    const [flow, weight] = [`f${state}_${k}`, 1 / (xPu * ratio)];
    const angles = `${term(-weight, `a${state}_${number.get(from)}`)} ${term(weight, `a${state}_${number.get(to)}`)}`;
    model.rows.push(`${flow} ${angles} = ${(-weight * baseMva * shiftDeg * Math.PI) / 180}`);
    model.bounds.push(ratingMva ? `${-ratingMva} <= ${flow} <= ${ratingMva}` : `${flow} free`);
    sums[number.get(from)].push(`- ${flow}`);
    sums[number.get(to)].push(`+ ${flow}`);
  });
  const root = islandsOf(buses, branches);
  buses.forEach(({ id }, k) => {
    if (sums[k].length === 0) return;
    model.rows.push(`${sums[k].join(' ')} = ${demands[k]}`);
    model.bounds.push(`a${state}_${k} ${root(id) === id ? '= 0' : 'free'}`);
  });
}

/** Lines on or below a convex cost, as [perHour at 0 MW, perMwh]: its pieces, or its tangents at the outputs given. */
function linesUnder(cost, outputs) {
  const through = (mw, perHour, perMwh) => [perHour - perMwh * mw, perMwh];
  if (cost.kind === 'polynomial') {
    const sum = (mw, part) => cost.coefficients.reduce((total, factor, power) => total + factor * part(mw, power), 0);
    const slope = (mw, power) => (power === 0 ? 0 : power * mw ** (power - 1));
    return outputs.map((mw) => through(mw, sum(mw, Math.pow), sum(mw, slope)));
  }
  let perHour = cost.perHour;
  return cost.points.slice(1).flatMap((to, k) => {
    const from = cost.points[k];
    if (cost.kind === 'piecewise-linear') {
      return [through(from.mw, from.perHour, (to.perHour - from.perHour) / (to.mw - from.mw))];
    }
    if (to.mw === from.mw) return [];
    const price = (mw) => from.perMwh + ((to.perMwh - from.perMwh) * (mw - from.mw)) / (to.mw - from.mw);
    const at = (mw) => perHour + ((from.perMwh + price(mw)) / 2) * (mw - from.mw);
    const touching = [from.mw, to.mw, ...outputs.filter((mw) => mw > from.mw && mw < to.mw)];
    const lines = touching.map((mw) => through(mw, at(mw), price(mw)));
    perHour = at(to.mw);
    return lines;
  });
}

function writeCost(model, { id, cost, minMw, maxMw }, k, tangentsAt) {
  if (!tangentsAt && cost.kind === 'polynomial') {
    const [constant, linear = 0, square = 0] = cost.coefficients;
    model.constant += constant;
    model.objective.push(term(linear, `p${k}`));
    if (square !== 0) model.squares.push(term(2 * square, `p${k} ^2`));
    return;
  }
  model.objective.push(`+ c${k}`);
  model.bounds.push(`c${k} free`);
  for (const [constant, slope] of linesUnder(cost, [minMw, maxMw, tangentsAt?.get(id) ?? minMw])) {
    model.rows.push(`c${k} ${term(-slope, `p${k}`)} >= ${constant}`);
  }
}

function writeReserve(model, units, reserveMw) {
  units.forEach(({ maxMw, maxReserveMw = 1e9 }, k) => {
    model.rows.push(`p${k} + r${k} <= ${maxMw}`);
    model.bounds.push(`0 <= r${k} <= ${maxReserveMw}`);
  });
  model.rows.push(`${units.map((_, k) => `+ r${k}`).join(' ')} >= ${reserveMw}`);
}

function writeFlowgate(model, branches, { terms, minMw, maxMw }) {
  const sum = terms.map(({ branch, sign }) => term(sign, `f_${branches.findIndex(({ id }) => id === branch)}`));
  if (minMw !== undefined) model.rows.push(`${sum.join(' ')} >= ${minMw}`);
  if (maxMw !== undefined) model.rows.push(`${sum.join(' ')} <= ${maxMw}`);
}

/**
 * The problem in LP format, and the cost that it leaves out. With `tangentsAt`, outputs by id, each curved cost gives way
 * to its tangents there: that bounds the least cost from below, and meets it only if those outputs are optimal.
 * With `heldAt`, the units are held at such outputs, which tests whether they are feasible.
 */
function writeDispatch(network, { security = 'base', reserveMw = 0, tangentsAt, heldAt } = {}) {
  const model = { constant: 0, objective: [], squares: [], rows: [], bounds: [] };
  const units = network.generators.filter(isClosed);
  const branches = network.branches.filter(({ fromClosed, toClosed }) => fromClosed && toClosed);
  units.forEach((unit, k) => {
    const held = heldAt?.get(unit.id);
    writeCost(model, unit, k, tangentsAt);
    model.bounds.push(`${unit.minMw} <= p${k} <= ${unit.maxMw}`);
    if (heldAt) model.rows.push(`p${k} >= ${held - 1e-4}`, `p${k} <= ${held + 1e-4}`);
  });
  writeGrid(model, network, units, branches, '');
  for (const [state, outage] of security === 'n-1' ? branches.entries() : []) {
    const rest = branches.filter((branch) => branch !== outage);
    const root = islandsOf(network.buses, rest);
    if (root(outage.from) === root(outage.to)) writeGrid(model, network, units, rest, state);
  }
  for (const flowgate of network.flowgates) writeFlowgate(model, branches, flowgate);
  if (reserveMw > 0) writeReserve(model, units, reserveMw);

  const squares = model.squares.length > 0 ? `+ [ ${model.squares.join('\n')} ] / 2` : '';
  const lines = [
    'Minimize',
    ...model.objective,
    squares,
    'Subject To',
    ...model.rows,
    'Bounds',
    ...model.bounds,
    'End',
  ];
  return { text: lines.join('\n'), constant: model.constant };
}

/** `highs` is the loaded package. */
function solveDispatch(highs, network, options) {
  const { text, constant } = writeDispatch(network, options);
  const { Status, ObjectiveValue } = highs.solve(text);
  return { status: Status.toLowerCase(), costPerHour: ObjectiveValue + constant };
}

module.exports = { solveDispatch, writeDispatch };

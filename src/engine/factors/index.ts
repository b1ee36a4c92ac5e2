// Shift factors (PTDF) and line outage factors (LODF) of the DC model.
import { z } from 'zod';

import { Islanding } from '../contingency/in-place/islanding';
import { InputError, quoted } from '../errors';
import { DcModel } from '../network/dc-model';
import { indexById, requireElement } from '../network/elements';
import { id } from '../network/fields';
import type { Network } from '../network/network';
import { participationOf } from '../network/participation';
import { type Grid, OFF, buildGrid, isJumper } from '../network/topology';
import { type PreparedStudy, type Progress, runOnce } from '../study';

export const factorsOptionsSchema = z.strictObject({
  monitored: z.array(id).optional().describe('the branches and flowgates whose flows are wanted; by default all'),
  buses: z.array(id).optional().describe('the buses of the shift factors; by default all'),
  outages: z.array(id).optional().describe('the branches of the outage factors; by default all in service'),
  slack: z
    .enum(['reference', 'distributed'])
    .default('reference')
    .describe("where an injection is taken back, at its island's reference bus or by all of its units"),
});

export const factorsResultSchema = z.object({
  buses: z.array(z.string()),
  outages: z.array(z.object({ id: z.string(), split: z.boolean() })),
  monitored: z.array(
    z.object({
      id: z.string(),
      kind: z.enum(['branch', 'flowgate']),
      /** In the order of `buses`: the share of an injection there that shows in this flow. Null for a dead bus. */
      ptdf: z.array(z.number().nullable()),
      /** In the order of `outages`: the share of its flow that moves here. Null if it splits the grid. */
      lodf: z.array(z.number().nullable()),
    }),
  ),
});

export type FactorsOptions = z.infer<typeof factorsOptionsSchema>;
export type FactorsResult = z.infer<typeof factorsResultSchema>;

const MOST_FACTORS = 20_000_000;

interface Flow extends Pick<FactorsResult['monitored'][number], 'id' | 'kind'> {
  terms: { branch: number; sign: number }[];
}

function branchOf(network: Network, id: string): number {
  const { index } = requireElement(network, id, ['branches']);
  if (isJumper(network.branches[index])) {
    throw new InputError(`branch ${quoted(id)} has no impedance, so the DC model has no factors for it.`);
  }
  return index;
}

function flowOf(network: Network, id: string): Flow {
  const gate = indexById(network.flowgates).get(id);
  if (gate === undefined) return { id, kind: 'branch', terms: [{ branch: branchOf(network, id), sign: 1 }] };
  const terms = network.flowgates[gate].terms.map(({ branch, sign }) => ({ branch: branchOf(network, branch), sign }));
  return { id, kind: 'flowgate', terms };
}

/** Whether each branch is the only link between two parts of the grid. */
function areBridges(grid: Grid, branches: number[]): boolean[] {
  const branchFrom = grid.branchFrom.slice();
  const islanding = new Islanding({ ...grid, branchFrom });
  return branches.map((k) => {
    if (grid.links.ofBranch[k] === OFF) return false;
    branchFrom[k] = OFF;
    const parts = islanding.detachedParts([grid.branchFrom[k], grid.branchTo[k]]);
    branchFrom[k] = grid.branchFrom[k];
    return parts.length > 0;
  });
}

/** By island, the mean of a flow's shift factors at the units, weighted by their participation. */
function meanAtUnits({ network, generatorBus, islandOf, islands }: Grid, factors: Float64Array): Float64Array {
  const [sums, weights] = [new Float64Array(islands.length), new Float64Array(islands.length)];
  generatorBus.forEach((bus, unit) => {
    if (bus === OFF) return;
    const { weight } = participationOf(network.generators[unit]);
    sums[islandOf[bus]] += weight * factors[bus];
    weights[islandOf[bus]] += weight;
  });
  return sums.map((sum, island) => sum / (weights[island] || 1));
}

function chosen(grid: Grid, options: FactorsOptions) {
  const { network } = grid;
  const ids = (elements: { id: string }[]) => elements.map(({ id }) => id);
  const inService = ids(network.branches.filter((_, k) => grid.links.ofBranch[k] !== OFF));
  const {
    monitored = [...inService, ...ids(network.flowgates)],
    buses = ids(network.buses),
    outages = inService,
  } = options;
  const count = monitored.length * (buses.length + outages.length);
  if (count > MOST_FACTORS) {
    const advice = 'Choose fewer with "monitored", "buses" or "outages".';
    throw new InputError(`that is ${count} factors, and a result holds at most ${MOST_FACTORS}. ${advice}`);
  }
  return {
    flows: monitored.map((id) => flowOf(network, id)),
    buses: buses.map((id) => requireElement(network, id, ['buses']).index),
    outages: outages.map((id) => branchOf(network, id)),
  };
}

export function prepareFactors(network: Network, options: FactorsOptions): PreparedStudy<FactorsResult> {
  const grid = buildGrid(network);
  const { flows, buses, outages } = chosen(grid, options);
  const splits = areBridges(grid, outages);
  let monitored: FactorsResult['monitored'];

  function solve(progress?: Progress): void {
    const model = new DcModel(grid);
    const across = (factors: Float64Array, k: number) => factors[grid.branchFrom[k]] - factors[grid.branchTo[k]];
    // Of a transfer between a branch's ends, the share that goes round it.
    const detours = outages.map((branch, k) => {
      progress?.(k, outages.length + flows.length);
      return model.weights[branch] === 0 ? 1 : 1 - across(model.shiftFactors([{ branch, sign: 1 }]), branch);
    });

    monitored = flows.map(({ id, kind, terms }, done) => {
      progress?.(outages.length + done, outages.length + flows.length);
      const factors = model.shiftFactors(terms);
      const takenBack = options.slack === 'distributed' ? meanAtUnits(grid, factors) : undefined;
      const ptdfAt = (bus: number) => (bus === OFF ? null : factors[bus] - (takenBack?.[grid.islandOf[bus]] ?? 0));
      const lodfOf = (outage: number, k: number) => {
        if (splits[k]) return null;
        const own = terms.reduce((sum, { branch, sign }) => (branch === outage ? sum + sign : sum), 0);
        return model.weights[outage] === 0 ? 0 : (across(factors, outage) - own) / detours[k];
      };
      return { id, kind, ptdf: buses.map((bus) => ptdfAt(grid.busOf[bus])), lodf: outages.map(lodfOf) };
    });
  }

  return {
    solve,
    report: () => ({
      buses: buses.map((bus) => network.buses[bus].id),
      outages: outages.map((branch, k) => ({ id: network.branches[branch].id, split: splits[k] })),
      monitored,
    }),
  };
}

/** The shift and outage factors of a network. */
export function runFactors(network: Network, options: z.input<typeof factorsOptionsSchema> = {}): FactorsResult {
  return runOnce(prepareFactors(network, factorsOptionsSchema.parse(options)));
}

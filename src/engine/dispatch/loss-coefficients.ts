// The loss formula written out: loss = PE + PᵀE2·P + E1ᵀP + E0, with P the running units' outputs in MW.
import { z } from 'zod';

import { InputError } from '../errors';
import { solveNetwork } from '../flow';
import { flowOptionsSchema } from '../flow/options';
import type { Network } from '../network/network';
import { reportState } from '../network/state-report';
import { type Grid, OFF, buildGrid, busId } from '../network/topology';
import { type PreparedStudy, runOnce } from '../study';
import { referenceBuses } from './bus-demand';
import { LossFormula, generationMw } from './loss-formula';
import { lossVersionSchema } from './options';

/** E2 is given unasked for up to so many units, and on request for up to the second number. */
const MATRIX_UNITS = { usual: 100, most: 3000 };
const NUDGE_MW = 10;

export const lossOptionsSchema = z.strictObject({
  lossVersion: lossVersionSchema.default('III').describe('the version of the loss formula'),
  controls: flowOptionsSchema.shape.controls,
  matrix: z.boolean().optional().describe(`give E2; by default, for up to ${MATRIX_UNITS.usual} units`),
  exact: z.boolean().default(false).describe(`also find each incremental loss from AC load flows at ±${NUDGE_MW} MW`),
});

export const lossResultSchema = z.object({
  status: z.enum(['solved', 'diverged']),
  reason: z.string().optional(),
  lossVersion: lossVersionSchema,
  /** By the formula, and by the AC load flow. */
  lossesMw: z.number().optional(),
  acLossesMw: z.number().optional(),
  islands: z.array(
    z.object({
      reference: z.string(),
      /** PE */
      voltageLossMw: z.number(),
      /** θᵀGθ at the present outputs. */
      angleLossMw: z.number(),
      e0Mw: z.number(),
    }),
  ),
  /** The running units. */
  generators: z.array(
    z.object({
      id: z.string(),
      island: z.int(),
      pMw: z.number(),
      e1: z.number(),
      incrementalLoss: z.number(),
      penaltyFactor: z.number(),
      exactIncrementalLoss: z.number().optional(),
    }),
  ),
  /** Rows and columns in the order of `generators`. */
  e2PerMw: z.array(z.array(z.number())).optional(),
});

type LossOptions = z.infer<typeof lossOptionsSchema>;
export type LossResult = z.infer<typeof lossResultSchema>;

const runningUnits = ({ generatorBus }: Grid) => [...generatorBus.keys()].filter((unit) => generatorBus[unit] !== OFF);

/** A central difference, with the reference taking up the change. */
function exactIncrementalLoss(grid: Grid, unit: number, controls: LossOptions['controls']): number | undefined {
  const [less, more] = [-NUDGE_MW, NUDGE_MW].map((changeMw) => {
    const generator = grid.network.generators[unit];
    const generators = grid.network.generators.with(unit, { ...generator, pMw: generator.pMw + changeMw });
    const nudged = { ...grid, network: { ...grid.network, generators } };
    const network = solveNetwork(nudged.network, { controls }, nudged);
    return network && reportState({ ...grid, network }).lossesMw;
  });
  return less === undefined || more === undefined ? undefined : (more - less) / (2 * NUDGE_MW);
}

function quadraticCoefficients(grid: Grid, formula: LossFormula): number[][] {
  const buses = runningUnits(grid).map((unit) => grid.generatorBus[unit]);
  return buses.map((bus) => {
    const oneMw = new Float64Array(grid.size);
    oneMw[bus] = 1;
    const response = formula.response(oneMw);
    return buses.map((other) => response[other] / 2 + 0);
  });
}

function coefficients(grid: Grid, { lossVersion, controls, matrix, exact }: LossOptions) {
  const formula = new LossFormula(grid, lossVersion);
  const [present, unfed] = [formula.at(generationMw(grid)), formula.at(new Float64Array(grid.size))];
  const islands = referenceBuses(grid).map((reference, island) => ({
    reference: busId(grid, reference),
    voltageLossMw: formula.voltageLossMw[island],
    angleLossMw: present.angleLossMw[island],
    e0Mw: unfed.angleLossMw[island],
  }));
  const generators = runningUnits(grid).map((unit) => {
    const { id, pMw } = grid.network.generators[unit];
    const bus = grid.generatorBus[unit];
    const exactly = exact ? exactIncrementalLoss(grid, unit, controls) : undefined;
    return {
      id,
      island: grid.islandOf[bus],
      pMw,
      e1: unfed.incremental[bus] + 0,
      incrementalLoss: present.incremental[bus] + 0,
      penaltyFactor: 1 / (1 - present.incremental[bus]),
      ...(exactly !== undefined && { exactIncrementalLoss: exactly }),
    };
  });
  return {
    lossesMw: islands.reduce((sum, island) => sum + island.voltageLossMw + island.angleLossMw, 0),
    islands,
    generators,
    ...((matrix ?? generators.length <= MATRIX_UNITS.usual) && { e2PerMw: quadraticCoefficients(grid, formula) }),
  };
}

function findLosses(grid: Grid, options: LossOptions): LossResult {
  const { lossVersion, controls } = options;
  const network = solveNetwork(grid.network, { controls }, grid);
  if (network) {
    const solved = { ...grid, network };
    return {
      status: 'solved',
      lossVersion,
      acLossesMw: reportState(solved).lossesMw,
      ...coefficients(solved, options),
    };
  }
  if (lossVersion === 'I') return { status: 'solved', lossVersion, ...coefficients(grid, options) };
  const reason = `Version ${lossVersion} needs the voltages, and the case has no AC load flow. Version I needs none.`;
  return { status: 'diverged', reason, lossVersion, islands: [], generators: [] };
}

export function prepareLosses(network: Network, options: LossOptions): PreparedStudy<LossResult> {
  const grid = buildGrid(network);
  const count = runningUnits(grid).length;
  if (options.matrix && count > MATRIX_UNITS.most) {
    throw new InputError(`E2 is given for up to ${MATRIX_UNITS.most} units, and ${count} are running.`);
  }
  let result: LossResult;
  return { solve: () => void (result = findLosses(grid, options)), report: () => result };
}

/** The loss formula's coefficients and the penalty factors, at the network's load flow. */
export function runLosses(network: Network, options: z.input<typeof lossOptionsSchema> = {}): LossResult {
  return runOnce(prepareLosses(network, lossOptionsSchema.parse(options)));
}

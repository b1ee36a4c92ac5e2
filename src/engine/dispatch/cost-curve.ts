// Each kind of cost as polynomial pieces. The first and the last go on beyond the points given.
import { InputError, quoted } from '../errors';
import type { Cost } from '../network/economic-data';
import type { Block } from './projection/problem';

/** From `fromMw` to the next piece, the cost is Σ coefficients[k]·(MW - originMw)^k. */
interface Piece {
  fromMw: number;
  originMw: number;
  coefficients: readonly number[];
}

/** Tables of costs are rounded, so an incremental cost may fall by this share and still count as level. */
const ROUNDING = 1e-3;
const CONVEXITY_SAMPLES = 32;

const derivative = (coefficients: readonly number[]) => coefficients.slice(1).map((value, k) => value * (k + 1));

function evaluate(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
  return sum;
}

export class CostBlock implements Block {
  readonly widthMw: number;
  private readonly startMw: number;
  private readonly first: number[];
  private readonly second: number[];

  constructor(
    piece: Piece,
    readonly fromMw: number,
    toMw: number,
  ) {
    this.widthMw = toMw - fromMw;
    this.startMw = fromMw - piece.originMw;
    this.first = derivative(piece.coefficients);
    this.second = derivative(this.first);
  }

  marginal(mw: number): number {
    return evaluate(this.first, this.startMw + mw);
  }

  curvature(mw: number): number {
    return Math.max(0, evaluate(this.second, this.startMw + mw));
  }

  /** Points enough to see the incremental cost fall, if it does. */
  samplesMw(): number[] {
    const steps = this.second.length > 1 ? CONVEXITY_SAMPLES : 1;
    return Array.from({ length: steps + 1 }, (_, k) => (this.widthMw * k) / steps);
  }
}

function linearPieces(points: { mw: number; perHour: number }[]): Piece[] {
  return points.slice(1).flatMap((to, k) => {
    const { mw, perHour } = points[k];
    if (to.mw === mw) return [];
    return { fromMw: mw, originMw: mw, coefficients: [perHour, (to.perHour - perHour) / (to.mw - mw)] };
  });
}

/** Two points at one output make a step in the incremental cost. */
function quadraticPieces(perHour: number, points: { mw: number; perMwh: number }[]): Piece[] {
  return points.slice(1).flatMap((to, k) => {
    const { mw, perMwh } = points[k];
    if (to.mw === mw) return [];
    const coefficients = [perHour, perMwh, (to.perMwh - perMwh) / (to.mw - mw) / 2];
    perHour = evaluate(coefficients, to.mw - mw);
    return { fromMw: mw, originMw: mw, coefficients };
  });
}

const shown = (value: number) => Number(value.toPrecision(6));

export class CostCurve {
  private readonly pieces: Piece[];

  constructor(
    private readonly unit: string,
    cost: Cost,
  ) {
    const [first, ...rest] = this.piecesOf(cost);
    this.pieces = [{ ...first, fromMw: -Infinity }, ...rest];
  }

  perHour(mw: number): number {
    const { originMw, coefficients } = this.pieceAt(mw);
    return evaluate(coefficients, mw - originMw);
  }

  /** At a break point, of the piece above. */
  perMwh(mw: number): number {
    const { originMw, coefficients } = this.pieceAt(mw);
    return evaluate(derivative(coefficients), mw - originMw);
  }

  /** A range of outputs, cut at the break points and at `cutMw`. The cost must be convex there. */
  blocks(lowMw: number, highMw: number, cutMw: number): CostBlock[] {
    const cuts = [cutMw, ...this.pieces.map(({ fromMw }) => fromMw)].filter((mw) => mw > lowMw && mw < highMw);
    const edges = [...new Set([lowMw, ...cuts.sort((a, b) => a - b), highMw])];
    const blocks = edges.slice(1).map((toMw, k) => new CostBlock(this.pieceAt(edges[k]), edges[k], toMw));
    this.requireConvex(blocks);
    return blocks;
  }

  private pieceAt(mw: number): Piece {
    return this.pieces.findLast(({ fromMw }) => fromMw <= mw) ?? this.pieces[0];
  }

  private piecesOf(cost: Cost): Piece[] {
    if (cost.kind === 'polynomial') return [{ fromMw: 0, originMw: 0, coefficients: cost.coefficients }];
    const outputs = cost.points.map(({ mw }) => mw);
    const backwards = outputs.findIndex((mw, k) => mw < outputs[k - 1]);
    if (backwards > 0) {
      this.refuse(`has its points out of order: ${outputs[backwards]} MW follows ${outputs[backwards - 1]} MW.`);
    }
    const isOnePoint = outputs[0] === outputs.at(-1);
    if (cost.kind === 'piecewise-quadratic') {
      const level = { fromMw: 0, originMw: outputs[0], coefficients: [cost.perHour, cost.points[0].perMwh] };
      return isOnePoint ? [level] : quadraticPieces(cost.perHour, cost.points);
    }
    const { points } = cost;
    const jump = points.find(({ mw, perHour }, k) => mw === outputs[k - 1] && perHour !== points[k - 1].perHour);
    if (jump && !isOnePoint) this.refuse(`is not convex: it jumps at ${jump.mw} MW.`);
    return isOnePoint ? [{ fromMw: 0, originMw: 0, coefficients: [points[0].perHour] }] : linearPieces(points);
  }

  private requireConvex(blocks: CostBlock[]): void {
    let dearest = -Infinity;
    for (const block of blocks) {
      for (const mw of block.samplesMw()) {
        const price = block.marginal(mw);
        const at = `${shown(block.fromMw + mw)} MW`;
        if (!Number.isFinite(price)) this.refuse(`is too large to work with at ${at}.`);
        if (price < dearest - ROUNDING * Math.abs(dearest)) {
          this.refuse(`is not convex: its incremental cost falls from ${shown(dearest)} to ${shown(price)} by ${at}.`);
        }
        dearest = Math.max(dearest, price);
      }
    }
  }

  private refuse(fault: string): never {
    throw new InputError(`the cost of generator ${quoted(this.unit)} ${fault}`);
  }
}

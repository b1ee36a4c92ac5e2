import type { Size } from '../parts/use-size';
import type { Point } from './layout/pivot-scaling';

const CELL_PX = 4;
const [FREE, TAKEN] = [0, -1];

/** Which parts of the canvas are taken, or are kept for one owner. Owners are numbered from 1. */
export class Room {
  private readonly columns: number;
  private readonly cells: Int32Array;

  constructor(private readonly size: Size) {
    this.columns = Math.ceil(size.width / CELL_PX) + 1;
    this.cells = new Int32Array(this.columns * (Math.ceil(size.height / CELL_PX) + 1));
  }

  keep(centre: Point, side: number, owner: number): void {
    for (const row of this.rowsOf(centre, side, side) ?? []) row.fill(owner);
  }

  /** Takes a box round a centre, if it is free and in sight. */
  claim(centre: Point, width: number, height: number, owner = FREE): boolean {
    const rows = this.rowsOf(centre, width, height);
    if (!rows?.every((row) => row.every((cell) => cell === FREE || cell === owner))) return false;
    for (const row of rows) row.fill(TAKEN);
    return true;
  }

  private rowsOf({ x, y }: Point, width: number, height: number): Int32Array[] | undefined {
    const edges = [x - width / 2, x + width / 2, y - height / 2, y + height / 2];
    if (edges[0] < 0 || edges[1] > this.size.width || edges[2] < 0 || edges[3] > this.size.height) return undefined;
    const [left, right, top, bottom] = edges.map((edge) => Math.round(edge / CELL_PX));
    return Array.from({ length: bottom - top }, (_, k) => {
      const start = (top + k) * this.columns;
      return this.cells.subarray(start + left, start + right);
    });
  }
}

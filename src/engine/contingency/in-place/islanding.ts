// Finds the parts that an outage detaches, at a cost that goes with their size and not with the grid's.
import { Linknet } from '../../linear/linknet';
import { type Grid, OFF } from '../../network/topology';

/** A breadth-first search. The buses before `done` have been looked beyond. */
interface Search {
  buses: number[];
  done: number;
  joined?: Search;
}

const leader = (search: Search): Search => (search.joined ? leader(search.joined) : search);

export class Islanding {
  private readonly graph: Linknet;

  /** The branches that `grid` has opened since are not followed. */
  constructor(private readonly grid: Grid) {
    this.graph = new Linknet(grid.size, grid.branchFrom, grid.branchTo);
  }

  /**
   * `seeds` are the buses at the ends of the branches opened within one island. A search spreads from each in turn;
   * two that meet go on as one, and one that runs out has found a part. What the last one is in is not listed.
   */
  detachedParts(seeds: Iterable<number>): number[][] {
    const reachedBy = new Map<number, Search>();
    for (const bus of seeds) reachedBy.set(bus, { buses: [bus], done: 0 });
    const running = [...reachedBy.values()];
    const parts: number[][] = [];
    for (let turn = 0; running.length > 1; turn++) {
      const search = running[turn % running.length];
      if (search.done < search.buses.length) {
        this.spread(search, reachedBy, running);
      } else {
        parts.push(search.buses);
        running.splice(running.indexOf(search), 1);
      }
    }
    return parts;
  }

  private spread(search: Search, reachedBy: Map<number, Search>, running: Search[]): void {
    const { first, next, far } = this.graph;
    const { branchFrom, branchTo } = this.grid;
    for (let end = first[search.buses[search.done++]]; end >= 0; end = next[end]) {
      if (branchFrom[end >> 1] === OFF || branchTo[end >> 1] === OFF) continue;
      const reached = reachedBy.get(far[end]);
      const other = reached && leader(reached);
      if (!other) {
        reachedBy.set(far[end], search);
        search.buses.push(far[end]);
      } else if (other !== search) {
        search.buses = [...other.buses.slice(0, other.done), ...search.buses, ...other.buses.slice(other.done)];
        search.done += other.done;
        other.joined = search;
        running.splice(running.indexOf(other), 1);
      }
    }
  }
}

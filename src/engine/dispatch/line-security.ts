// The branches' ratings, in the intact grid and after outages, as limits to watch.
import { findElement, requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { participationOf } from '../network/participation';
import type { FlowModel } from './flow-model';
import type { FlowLimit } from './limit';
import type { DispatchOptions, OutageLimit } from './options';
import { OutageScreen, outageFactor } from './outage-factors';
import { type Candidate, isNear } from './watch-list';

export class LineSecurity {
  private readonly network: Network;
  /** By branch. Infinite for one that is unrated or open. */
  private readonly afterOutageMw: Float64Array;
  private screen?: OutageScreen;

  constructor(
    private readonly model: FlowModel,
    private readonly options: DispatchOptions,
  ) {
    this.network = model.dc.grid.network;
    const holdsNormal = options.security === 'n-1' && options.outageRating === 'normal';
    this.afterOutageMw = Float64Array.from(this.network.branches, ({ ratingMva, emergencyRatingMva }, k) => {
      if (model.dc.weights[k] === 0) return Infinity;
      return (holdsNormal ? ratingMva : emergencyRatingMva) ?? ratingMva ?? Infinity;
    });
  }

  nearInIntactGrid(flowsMw: Float64Array): Candidate[] {
    if (this.options.security === 'none') return [];
    const loading = (branch: number) => this.model.loading(branch, flowsMw[branch]);
    return this.model.rated
      .filter((branch) => isNear(loading(branch)))
      .map((branch) => ({ loading: loading(branch), limit: this.intact(branch) }));
  }

  /** Each branch after its worst outage. */
  nearAfterOutages(flowsMw: Float64Array): Candidate[] {
    if (this.options.security !== 'n-1') return [];
    this.screen ??= new OutageScreen(this.model.dc, this.afterOutageMw, flowsMw);
    return this.screen
      .worstOutages(flowsMw)
      .filter(({ loading }) => isNear(loading))
      .map(({ branch, outage, factor, loading }) => ({ loading, limit: this.afterBranch(branch, outage, factor) }));
  }

  /** Nothing for a branch that is open or unrated, or an outage that has happened or would split the grid. */
  listed(limit: OutageLimit): FlowLimit | undefined {
    const branch = requireElement(this.network, limit.branch, ['branches']).index;
    const { list, index: outage } = requireElement(this.network, limit.outage, ['branches', 'generators']);
    if (this.afterOutageMw[branch] === Infinity) return undefined;
    if (list === 'generators') return this.afterUnit(branch, outage);
    const factor = outageFactor(this.model.dc, branch, outage);
    return factor === undefined ? undefined : this.afterBranch(branch, outage, factor);
  }

  /** The limit that an earlier result named, if this dispatch holds it too. */
  remembered({ element, outage }: { element: string; outage?: string }): FlowLimit | undefined {
    const { security } = this.options;
    const branch = findElement(this.network, element, ['branches'])?.index;
    if (security === 'none' || branch === undefined) return undefined;
    if (outage === undefined) return this.model.rated.includes(branch) ? this.intact(branch) : undefined;
    const isHeld = security === 'n-1' && findElement(this.network, outage, ['branches']);
    return isHeld ? this.listed({ branch: element, outage }) : undefined;
  }

  private intact(branch: number): FlowLimit {
    const element = this.network.branches[branch].id;
    return { kind: 'line', element, terms: [{ branch, sign: 1 }], rangeMw: () => this.model.rangeMw(branch) };
  }

  private after(branch: number, outage: string): FlowLimit {
    const limitMw = this.afterOutageMw[branch];
    return { ...this.intact(branch), kind: 'outage', outage, rangeMw: () => [-limitMw, limitMw] };
  }

  private afterBranch(branch: number, outage: number, factor: number): FlowLimit {
    const limit = this.after(branch, this.network.branches[outage].id);
    return { ...limit, terms: [...limit.terms, { branch: outage, sign: factor }] };
  }

  /** The island's other units pick up the lost output by their participation. */
  private afterUnit(branch: number, generator: number): FlowLimit | undefined {
    const { fleet, dc } = this.model;
    const unit = fleet.units.findIndex(({ index }) => index === generator);
    if (unit < 0) return undefined;
    const lost = fleet.units[unit];
    const limit = this.after(branch, lost.generator.id);
    const factors = dc.shiftFactors(limit.terms);
    let [total, pickedUp] = [0, 0];
    for (const other of fleet.units) {
      if (other === lost || other.island !== lost.island) continue;
      const { weight } = participationOf(other.generator);
      total += weight;
      pickedUp += weight * factors[other.bus];
    }
    return total > 0 ? { ...limit, lostUnit: { unit, factor: pickedUp / total - factors[lost.bus] } } : undefined;
  }
}

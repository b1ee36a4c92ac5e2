// Podmore's modified nodal iteration (1972). A correction at bus p also moves its load-bus neighbours q, so that
// their currents stay as they are: Eq -= (Yqp/Yqq)·dEp. Bus p then sees Yeff = Ypp - Σ Ypq·Yqp/Yqq.
import type { Complex } from '../../linear/complex';
import { type Sweep, sweeping } from './sweeps';

interface Follower {
  bus: number;
  /** -Yqp/Yqq */
  gain: Complex;
}

function endsAt({ graph }: Sweep, bus: number): number[] {
  const ends = [];
  for (let end = graph.first[bus]; end >= 0; end = graph.next[end]) ends.push(end);
  return ends;
}

/** The remedy for series capacitors: a bus at the end of one follows only the bus at its other end. */
function follows(sweep: Sweep, bus: number, leader: number): boolean {
  if (sweep.equations.holdsMagnitude(bus)) return false;
  const capacitors = endsAt(sweep, bus).filter((end) => sweep.mutual(end).im < 0);
  return capacitors.length === 0 || capacitors.some((end) => sweep.graph.far[end] === leader);
}

function moveOf(sweep: Sweep, bus: number) {
  let effective = sweep.own(bus);
  const followers: Follower[] = [];
  for (const end of endsAt(sweep, bus)) {
    const neighbour = sweep.graph.far[end];
    if (!follows(sweep, neighbour, bus)) continue;
    const gain = sweep
      .mutual(end ^ 1)
      .over(sweep.own(neighbour))
      .scaled(-1);
    effective = effective.plus(sweep.mutual(end).times(gain));
    followers.push({ bus: neighbour, gain });
  }
  return { bus, effective, followers, saved: sweep.voltage(bus) };
}

export const modifiedNodal = sweeping(1.2, (sweep, acceleration) => {
  const moves = sweep.order.map((bus) => moveOf(sweep, bus));
  const voltages = sweep.equations.voltage;
  return () => {
    for (const move of moves) {
      const { bus, effective, followers, saved } = move;
      const present = sweep.voltage(bus);
      // Acceleration covers all that the bus has moved since its last primary move.
      const moved = present.minus(saved).plus(sweep.currentMismatch(bus).over(effective));
      move.saved = sweep.rescaled(bus, saved.plus(moved.scaled(acceleration)));
      move.saved.storeAt(voltages, bus);
      const change = move.saved.minus(present);
      for (const follower of followers) follower.gain.times(change).addTo(voltages, follower.bus);
    }
  };
});

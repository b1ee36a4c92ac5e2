// Which block to read next.
import type { ModbusSettings } from '../link-settings';
import type { Block } from './blocks';

export interface Poll {
  block: Block;
  isStatus: boolean;
  /** On the monotonic clock. */
  dueAt: number;
}

export class Schedule {
  readonly units: number[];

  private readonly polls: Poll[];
  private lastWasStatus = false;
  private hurriedAt = -Infinity;
  private readonly suspended = new Set<number>();
  private isOver = false;
  private wake: (() => void) | undefined;

  constructor(
    statuses: readonly Block[],
    others: readonly Block[],
    private readonly periods: Pick<ModbusSettings, 'pollMs' | 'statusPollMs'>,
  ) {
    this.polls = [
      ...statuses.map((block) => ({ block, isStatus: true, dueAt: 0 })),
      ...others.map((block) => ({ block, isStatus: false, dueAt: 0 })),
    ];
    this.units = [...new Set(this.polls.map(({ block }) => block.unit))];
  }

  /** Waits for the next poll that is due. Gives nothing once the schedule has ended. */
  async next(): Promise<Poll | undefined> {
    while (!this.isOver) {
      const now = performance.now();
      const poll = this.mostUrgent(now);
      if (poll.dueAt <= now) {
        const { pollMs, statusPollMs } = this.periods;
        poll.dueAt = now + (poll.isStatus ? Math.min(statusPollMs, pollMs) : pollMs);
        this.lastWasStatus = poll.isStatus;
        return poll;
      }
      await this.pause(poll.dueAt - now);
    }
    return undefined;
  }

  end(): void {
    this.isOver = true;
    this.wake?.();
  }

  /** Brings everything forward, at most once a period, so that a chattering breaker cannot fill the line. */
  hurry(): void {
    const now = performance.now();
    if (now - this.hurriedAt < this.periods.pollMs) return;
    this.hurriedAt = now;
    for (const poll of this.polls) if (!this.suspended.has(poll.block.unit)) poll.dueAt = Math.min(poll.dueAt, now);
    this.wake?.();
  }

  repeat(poll: Poll): void {
    poll.dueAt = performance.now();
  }

  replace(poll: Poll, blocks: Block[]): void {
    const parts = blocks.map((block) => ({ block, isStatus: poll.isStatus, dueAt: 0 }));
    this.polls.splice(this.polls.indexOf(poll), 1, ...parts);
  }

  /** Leaves a unit alone but for one probe. Its blocks take turns, in case it ignores just one of them. */
  suspend(failed: Poll, probeAfterMs: number): void {
    const polls = this.pollsOf(failed.block.unit);
    for (const poll of polls) poll.dueAt = Infinity;
    polls[(polls.indexOf(failed) + 1) % polls.length].dueAt = performance.now() + probeAfterMs;
    this.suspended.add(failed.block.unit);
  }

  resume(unit: number): void {
    this.suspended.delete(unit);
    for (const poll of this.pollsOf(unit)) poll.dueAt = Math.min(poll.dueAt, performance.now());
  }

  blocksOf(unit: number): Block[] {
    return this.pollsOf(unit).map(({ block }) => block);
  }

  private pollsOf(unit: number): Poll[] {
    return this.polls.filter(({ block }) => block.unit === unit);
  }

  /** While both are due, statuses and other values take turns, so that neither can starve the other. */
  private mostUrgent(now: number): Poll {
    let earliest = this.polls[0];
    let inTurn: Poll | undefined;
    for (const poll of this.polls) {
      if (poll.dueAt < earliest.dueAt) earliest = poll;
      if (poll.isStatus !== this.lastWasStatus && poll.dueAt <= now && poll.dueAt < (inTurn?.dueAt ?? Infinity)) {
        inTurn = poll;
      }
    }
    return inTurn ?? earliest;
  }

  private pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.ceil(ms));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

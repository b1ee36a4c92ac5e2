/** Runs tasks one at a time, in the order given, whether or not those before them failed. */
export class Serial {
  private last: Promise<unknown> = Promise.resolve();

  run<Outcome>(task: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = this.last.then(task);
    this.last = outcome.catch(() => undefined);
    return outcome;
  }
}

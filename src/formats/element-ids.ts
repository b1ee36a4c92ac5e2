// Ids and names for the elements of bus-branch files.
const LONGEST_NAME = 200;

/** Numbers the elements that share a stem, such as `7-8` or `G30`, from 1. */
export class CircuitCounter {
  private readonly counts = new Map<string, number>();

  next(stem: string): string {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return `${stem}-${count}`;
  }
}

export function nameOf(text: string | undefined): string | undefined {
  const name = text?.trim().slice(0, LONGEST_NAME);
  return name === '' ? undefined : name;
}

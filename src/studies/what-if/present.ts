import type { Packed } from '../../runtime/packed';
import type { Snapshot } from '../../state/records/snapshot';

/** What a what-if needs to know of the real-time cycle, which lies in a later layer. */
export abstract class Present {
  /** The newest snapshot with a solved state. Throws when there is none yet. */
  abstract snapshot(): Snapshot;

  /** Why a snapshot that `snapshot` gave no longer tells of the grid as it is, if that is so. */
  abstract doubt(snapshot: Snapshot): string | undefined;

  /** A study's newest result with a solution, on the same model as the snapshot. */
  abstract result(study: string, snapshot: Snapshot): Packed | undefined;
}

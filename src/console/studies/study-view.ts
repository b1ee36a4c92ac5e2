import type { ComponentType } from 'react';

import type { SnapshotInfo } from '../../server/api-types';

export interface ResultProps<Result> {
  result: Result;
  /** What the result stands on, for further questions about it. A what-if's result has none. */
  snapshot?: SnapshotInfo;
}

export interface ChangesProps<Result> {
  result: Result;
  /** The study's own comparison with the unchanged grid, where one could be made. */
  changes: unknown;
}

/** How the console shows one study: on its own page, in a what-if, and in a replay. */
export interface StudyView<Result = object> {
  /** Its name in the server's catalogue. */
  study: string;
  title: string;
  /** Pressed after `g`, it leads to the page. */
  key?: string;
  Result: ComponentType<ResultProps<Result>>;
  /** What a what-if shows of a solution, beside the alarms and headline figures that every study has. */
  Changes?: ComponentType<ChangesProps<Result>>;
}

export const defineView = <Result>(view: StudyView<Result>): StudyView => view as unknown as StudyView;

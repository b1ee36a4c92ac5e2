import type { ComponentType } from 'react';

import type { SnapshotInfo } from '../../server/api-types';
import type { Element } from '../grid/equipment';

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

/** What a study must be asked about: an element of these `lists`, or else a file that holds its options. */
interface Subject {
  label: string;
  /** Shown until one has been chosen. */
  invitation: string;
  lists?: Element['list'][];
  options?: (id: string, list: Element['list']) => Record<string, unknown>;
}

/** How the console shows one study: on its own page, in a what-if, and in a replay. */
export interface StudyView<Result = object> {
  /** Its name in the server's catalogue. */
  study: string;
  title: string;
  /** Pressed after `g`, it leads to the page. */
  key?: string;
  /** With one, the study stands on the Engineering page, and has no page of its own. */
  subject?: Subject;
  Result: ComponentType<ResultProps<Result>>;
  /** What a what-if shows of a solution, beside the alarms and headline figures that every study has. */
  Changes?: ComponentType<ChangesProps<Result>>;
}

export const defineView = <Result>(view: StudyView<Result>): StudyView => view as unknown as StudyView;

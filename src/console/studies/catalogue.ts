import { inWords } from '../parts/format';
import { contingencyView } from './contingency';
import { dispatchView } from './dispatch';
import { estimateView } from './estimate';
import { faultView } from './fault';
import { flowView } from './flow';
import { marginView } from './margin';
import { stabilityView } from './stability';
import type { StudyView } from './study-view';

/** Each has a page, in this order. */
export const STUDY_VIEWS: StudyView[] = [
  estimateView,
  flowView,
  contingencyView,
  dispatchView,
  faultView,
  stabilityView,
  marginView,
];

export const viewOf = (study: string | undefined): StudyView | undefined =>
  STUDY_VIEWS.find((view) => view.study === study);

export const studyTitle = (study: string): string => viewOf(study)?.title ?? inWords(study);

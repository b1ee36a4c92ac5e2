import { inWords } from '../parts/format';
import { contingencyView } from './contingency';
import { dispatchView } from './dispatch';
import { emtView } from './engineering/emt';
import { harmonicsView } from './engineering/harmonics';
import { lineView } from './engineering/line';
import { scanView } from './engineering/scan';
import { switchingView } from './engineering/switching';
import { threePhaseView } from './engineering/three-phase';
import { estimateView } from './estimate';
import { faultView } from './fault';
import { flowView } from './flow';
import { marginView } from './margin';
import { stabilityView } from './stability';
import type { StudyView } from './study-view';

const VIEWS: StudyView[] = [
  estimateView,
  flowView,
  contingencyView,
  dispatchView,
  faultView,
  stabilityView,
  marginView,
  switchingView,
  harmonicsView,
  scanView,
  threePhaseView,
  lineView,
  emtView,
];

export const STUDY_VIEWS = VIEWS.filter(({ subject }) => !subject);
export const ENGINEERING_VIEWS = VIEWS.filter(({ subject }) => subject);

export const viewOf = (study: string | undefined): StudyView | undefined => VIEWS.find((view) => view.study === study);

export const studyTitle = (study: string): string => viewOf(study)?.title ?? inWords(study);

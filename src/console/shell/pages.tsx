import type { ReactNode } from 'react';

import type { Permission } from '../../server/api-types';
import { AdministrationPage } from '../administration/administration-page';
import { AlarmsPage } from '../alarms/alarms-page';
import { JournalPage } from '../alarms/journal-page';
import { NetworkPage } from '../explorer/network-page';
import { SubstationsPage } from '../explorer/substations-page';
import { FrequencyPage } from '../frequency/frequency-page';
import { InstructorPage } from '../instructor/instructor-page';
import { OverviewPage } from '../overview/overview-page';
import { ReplayPage } from '../replay/replay-page';
import { STUDY_VIEWS } from '../studies/catalogue';
import { EngineeringPage } from '../studies/engineering/engineering-page';
import { StudyPage } from '../studies/study-page';
import { TrendsPage } from '../trends/trends-page';
import { WhatIfPage } from '../what-if/what-if-page';

export interface Page {
  path: string;
  title: string;
  section: 'Operate' | 'Studies' | 'Look back' | 'Manage';
  /** Pressed after `g`, it leads here. */
  key?: string;
  needs?: Permission;
  content: ReactNode;
}

const studyPages = STUDY_VIEWS.map((view): Page => {
  const { study, title, key } = view;
  return { path: `/studies/${study}`, title, section: 'Studies', key, content: <StudyPage view={view} /> };
});

export const PAGES: Page[] = [
  { path: '/', title: 'Overview', section: 'Operate', key: 'o', content: <OverviewPage /> },
  { path: '/network', title: 'Network', section: 'Operate', key: 'n', content: <NetworkPage /> },
  { path: '/substations', title: 'Substations', section: 'Operate', key: 'u', content: <SubstationsPage /> },
  { path: '/alarms', title: 'Alarms', section: 'Operate', key: 'a', content: <AlarmsPage /> },
  { path: '/frequency', title: 'Frequency', section: 'Operate', key: 'h', content: <FrequencyPage /> },
  { path: '/what-if', title: 'What-if', section: 'Operate', key: 'w', needs: 'study', content: <WhatIfPage /> },
  ...studyPages,
  {
    path: '/engineering',
    title: 'Engineering',
    section: 'Studies',
    key: 'x',
    needs: 'study',
    content: <EngineeringPage />,
  },
  { path: '/trends', title: 'Trends', section: 'Look back', key: 't', content: <TrendsPage /> },
  { path: '/replay', title: 'Replay', section: 'Look back', key: 'r', content: <ReplayPage /> },
  { path: '/journal', title: 'Journal', section: 'Look back', key: 'j', content: <JournalPage /> },
  {
    path: '/instructor',
    title: 'Instructor',
    section: 'Manage',
    key: 'i',
    needs: 'simulate',
    content: <InstructorPage />,
  },
  { path: '/administration', title: 'Administration', section: 'Manage', key: 'm', content: <AdministrationPage /> },
];

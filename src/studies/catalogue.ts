import { InputError, quoted, suggestion } from '../engine/errors';
import type { StudyDefinition } from './definition';

/** Every study, by name. Each loads on demand, so that a command pays only for its own. */
export const catalogue = {
  flow: async () => (await import('./flow')).study,
  estimate: async () => (await import('./estimate')).study,
  contingency: async () => (await import('./contingency')).study,
  factors: async () => (await import('./factors')).study,
  margin: async () => (await import('./margin')).study,
  dispatch: async () => (await import('./dispatch')).study,
  losses: async () => (await import('./losses')).study,
  fault: async () => (await import('./fault')).study,
  stability: async () => (await import('./stability')).study,
  line: async () => (await import('./line')).study,
  'three-phase': async () => (await import('./three-phase')).study,
  harmonics: async () => (await import('./harmonics')).study,
  scan: async () => (await import('./scan')).study,
  switching: async () => (await import('./switching')).study,
  emt: async () => (await import('./emt')).study,
} satisfies Record<string, () => Promise<StudyDefinition>>;

export type StudyName = keyof typeof catalogue;
export const STUDY_NAMES = Object.keys(catalogue) as StudyName[];

export const isStudyName = (name: string): name is StudyName => Object.hasOwn(catalogue, name);

export async function loadStudy(name: string): Promise<StudyDefinition> {
  if (!isStudyName(name)) throw new InputError(`there is no study ${quoted(name)}.${suggestion(name, STUDY_NAMES)}`);
  return catalogue[name]();
}

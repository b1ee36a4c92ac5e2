// The entry of a study thread.
import { catalogue } from '../catalogue';
import { answerCalls } from './tasks';

export const answer = answerCalls(catalogue);

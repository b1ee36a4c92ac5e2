import { referenceFile } from '../../../../test/reference-data';
import { loadCase } from '../../../formats/read-case';
import { expectBalancedFlow } from './agreement.fixture';

it.each(['case14', 'case118', 'case300', 'case_ACTIVSg2000'])('equals the ordinary load flow on %s', (name) => {
  expectBalancedFlow(loadCase(referenceFile(`cases/${name}.m`)).network);
});

import { partsOf } from './message';

it.each([
  ['Line 7 carries 756 MW.', 'Lower unit 2. Then raise unit 3.'],
  ['If MT. PLEASANT is lost: no load flow solution.', ''],
  ['St. Anne – J. Smith has tripped.', 'Check its protection.'],
])('keeps "%s" whole', (headline, advice) => {
  expect(partsOf(`${headline} ${advice}`.trim())).toEqual({ headline, advice });
});

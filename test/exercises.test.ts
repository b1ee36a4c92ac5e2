import { launch, START_TIMEOUT_MS } from './demo.fixture';
import { exercise, expectPublishedIslanding } from './exercise.fixture';

jest.setTimeout(START_TIMEOUT_MS);

it('islanding: alone the grid sheds load and stays apart; with Tieline it holds, resynchronises and costs less', () =>
  expectPublishedIslanding());

it('cascade: alone the twin circuit trips and load is lost; with Tieline nothing trips', async () => {
  const alone = await exercise('cascade', '--no-ems');
  expect([alone.of('overload')[0], alone.shedMw > 500]).toEqual(['NGT-MID-2', true]);
  expect(await exercise('cascade')).toMatchObject({ happenings: [], energyNotServedMwh: 0 });
});

it('restoration: the solution brings every load back', async () => {
  expect(await exercise('restoration')).toMatchObject({ resynchronised: true, shedMw: 0, unservedMw: 0 });
});

it('refuses an exercise that does not exist', async () => {
  const { ended, output } = launch(['exercise', 'islandng']);
  expect([await ended, output.stderr]).toEqual([2, expect.stringContaining('Did you mean "islanding"?')]);
});

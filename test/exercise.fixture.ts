import { launch } from './demo.fixture';

/** The report of `tieline exercise`. `of` lists the elements that one kind of thing happened to. */
export async function exercise(...args) {
  const { ended, output } = launch(['exercise', ...args, '--json']);
  expect([await ended, output.stderr]).toEqual([0, '']);
  const report = JSON.parse(output.stdout);
  const of = (kind) => report.happenings.filter((each) => each.kind === kind).map(({ element }) => element);
  return { ...report, of };
}

/** Rafian, Sterling and Irving's outcome. */
export async function expectPublishedIslanding(...args) {
  const [alone, controlled] = [await exercise('islanding', '--no-ems', ...args), await exercise('islanding', ...args)];
  expect(alone).toMatchObject({ simulatedS: 3600, resynchronised: false });
  expect([alone.shedMw > 0, alone.islands.length, alone.of('synchronised')]).toEqual([true, 3, []]);
  expect(controlled).toMatchObject({ resynchronised: true, shedMw: 0 });
  expect(controlled.of('synchronised')).toEqual(['ASH-MID-1', 'STN-EMR-1']);
  expect(controlled.frequency.rmsErrorHz).toBeLessThan(0.05);
  expect(controlled.cost).toBeLessThan(alone.cost);
}

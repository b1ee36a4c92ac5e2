import type { Report } from '../../training/exercises/report';
import { useQuery } from '../api/use-query';
import { capitalised, duration, figure, stopwatch } from '../parts/format';
import { Loaded } from '../parts/notice';
import { Facts, Panel } from '../parts/panel';
import { Table } from '../parts/table';

function Story({ report: { events, traineeActions, happenings } }: { report: Report }) {
  const deeds = [...events, ...traineeActions].map(({ timeS, by, user, message }) => {
    return { timeS, message, who: user === undefined ? by : `${by} ${user}` };
  });
  const story = [...happenings.map(({ timeS, message }) => ({ timeS, message, who: 'plant' })), ...deeds];
  return (
    <Table
      rows={story.sort((a, b) => b.timeS - a.timeS)}
      empty="Nothing has happened yet."
      pageSize={8}
      columns={[
        { heading: 'At', value: ({ timeS }) => timeS, cell: ({ timeS }) => stopwatch(timeS), fit: 'tight' },
        { heading: 'By', value: ({ who }) => capitalised(who), fit: 'tight' },
        { heading: 'What', value: ({ message }) => capitalised(message) },
      ]}
    />
  );
}

export function RunReport() {
  return (
    <Panel title="How the run has gone">
      <Loaded query={useQuery<Report>('simulator/report', { everyS: 2 })} what="the report">
        {(report) => (
          <>
            <Facts
              facts={[
                ['Frequency', `${figure(report.frequency.minHz, 3)} to ${figure(report.frequency.maxHz, 3)} Hz`],
                ['Shed by relays', `${figure(report.shedMw)} MW`],
                ['Energy not served', `${figure(report.energyNotServedMwh, 1)} MWh`],
                ['Time in violation', duration(report.violationS.any)],
                ['Cost of generation', figure(report.cost)],
                ['One island, reaching every load', report.resynchronised ? 'yes' : 'no'],
              ]}
            />
            <Story report={report} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

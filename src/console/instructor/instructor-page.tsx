import type { Progress } from '../../training/exercises/progress';
import { useQuery } from '../api/use-query';
import { Loaded } from '../parts/notice';
import { PageHeading } from '../parts/panel';
import { Disturbances } from './disturbances';
import { Exercises, SavedRuns } from './exercises';
import { RunControl } from './run-control';
import { RunReport } from './run-report';
import { TelemetryFaults } from './telemetry-faults';

export function InstructorPage() {
  const query = useQuery<Progress>('simulator', { everyS: 1 });
  return (
    <div className="page">
      <PageHeading title="Instructor" />
      <Loaded query={query} what="the simulator's state">
        {(progress) => (
          <div className="columns">
            <div className="sheet">
              <RunControl progress={progress} onChange={query.reload} />
              <RunReport />
            </div>
            <div className="sheet">
              <Exercises onStart={query.reload} />
              <Disturbances />
              <TelemetryFaults progress={progress} onChange={query.reload} />
              <SavedRuns onRestore={query.reload} />
            </div>
          </div>
        )}
      </Loaded>
    </div>
  );
}

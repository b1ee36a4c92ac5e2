// The grid, or one study's result, at a stored snapshot.
import { useMemo } from 'react';

import type { DispatchResult } from '../../engine/dispatch/result';
import type { RecordStamp } from '../../server/api-types';
import { path, reasonOf } from '../api/client';
import { useQuery } from '../api/use-query';
import { Explorer } from '../explorer/explorer';
import { EquipmentContext, PictureContext } from '../grid/picture';
import type { Moment } from '../grid/use-moment';
import { moment } from '../parts/format';
import { Loaded, Problem } from '../parts/notice';
import { useParameter } from '../shell/router';
import type { StudyView } from '../studies/study-view';

const useRecord = <Result,>(snapshotId: number, study: string | undefined) =>
  useQuery<Result & { record: RecordStamp }>(study && path`snapshots/${snapshotId}/results/${study}`, {
    once: true,
    keepsLast: true,
  });

function PastResult({ snapshotId, view: { study, Result } }: { snapshotId: number; view: StudyView }) {
  return (
    <div className="scrolling">
      <Loaded query={useRecord<object>(snapshotId, study)} what="the stored result">
        {(result) => (
          <>
            <p className="muted">
              The newest result at that time, from the telemetry of {moment(result.record.snapshot.at)}.
            </p>
            {result.record.failure !== undefined && (
              <Problem tone="warning">It had no solution. {reasonOf(result.record.failure)}</Problem>
            )}
            <Result result={result} snapshot={result.record.snapshot} />
          </>
        )}
      </Loaded>
    </div>
  );
}

function PastGrid({ snapshotId }: { snapshotId: number }) {
  const prices = useRecord<DispatchResult>(snapshotId, useParameter('overlay') === 'price' ? 'dispatch' : undefined);
  return <Explorer prices={{ result: prices.data, note: prices.error }} />;
}

export function PastView({ past: { equipment, grid, snapshot }, view }: { past: Moment; view?: StudyView }) {
  const picture = useMemo(() => ({ kind: 'past', grid }) as const, [grid]);
  return (
    <EquipmentContext value={equipment}>
      <PictureContext value={picture}>
        {snapshot.doubt !== null && (
          <Problem tone="warning">This estimate was in doubt. {reasonOf(snapshot.doubt)}</Problem>
        )}
        {view ? (
          <PastResult key={view.study} snapshotId={snapshot.id} view={view} />
        ) : (
          <PastGrid snapshotId={snapshot.id} />
        )}
      </PictureContext>
    </EquipmentContext>
  );
}

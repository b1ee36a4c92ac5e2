import { useEffect } from 'react';

import { reasonOf } from '../api/client';
import { EquipmentContext } from '../grid/picture';
import { type Moment, useMoment } from '../grid/use-moment';
import { useLive } from '../live/live';
import { useStanding } from '../live/use-study';
import { counted, moment } from '../parts/format';
import { Blank, Loaded, Problem } from '../parts/notice';
import { Age } from '../parts/standing';
import { amend, useQuestion } from './question';
import { SaveButton, SavedCases, ShareButton } from './saved-cases';
import { Workbench } from './workbench';

/** Takes the copy as soon as there is a current estimate. */
function TakingCopy() {
  const { health, reason = '', status } = useStanding('estimate');
  const newest = status?.snapshot?.id;
  useEffect(() => {
    if (health === 'ok') amend({ snapshot: newest });
  }, [health, newest]);
  return (
    <Blank>
      Waiting for a current estimate to copy. {reasonOf(reason)}{' '}
      {newest !== undefined && <button onClick={() => amend({ snapshot: newest })}>Use the last one</button>}
    </Blank>
  );
}

function Cautions({ copy: { grid, snapshot } }: { copy: Moment }) {
  const { doubt, modelVersion } = snapshot;
  const moved = grid.breakersUnlike(useLive('grid'));
  const isOldModel = useLive('modelVersion') !== modelVersion;
  return (
    <>
      {moved > 0 && (
        <Problem tone="warning">
          {counted(moved, 'breaker has', 'breakers have')} moved in the live grid since this copy was taken.
        </Problem>
      )}
      {isOldModel && (
        <Problem tone="warning">This copy is of model version {modelVersion}, which is no longer active.</Problem>
      )}
      {doubt !== null && (
        <Problem tone="warning">The estimate behind this copy was in doubt. {reasonOf(doubt)}</Problem>
      )}
    </>
  );
}

export function WhatIfPage() {
  const question = useQuestion();
  const { data, error } = useMoment(question.snapshot);
  const base = data?.snapshot.id === question.snapshot ? data : undefined;
  return (
    <div className="page filling framed copy">
      <header className="frame-title">
        <h1>What-if</h1>
        {base && (
          <strong>
            A copy of the grid of {moment(base.snapshot.at)}, <Age at={base.snapshot.at} /> old
          </strong>
        )}
        <span>Nothing here touches the live grid</span>
        <span className="spacer" />
        <button onClick={() => amend({ snapshot: undefined })}>Take a fresh copy</button>
        {base && <SaveButton question={question} />}
        {base && <ShareButton question={question} />}
        <SavedCases />
      </header>
      {question.snapshot === undefined ? (
        <TakingCopy />
      ) : (
        <Loaded query={{ data: base, error }} what="the copy">
          {(copy) => (
            <EquipmentContext value={copy.equipment}>
              <Cautions copy={copy} />
              <Workbench question={question} base={copy} />
            </EquipmentContext>
          )}
        </Loaded>
      )}
    </div>
  );
}

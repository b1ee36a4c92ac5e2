// A copy of the grid, the changes made to it, and what any study says before and after them.
import { useMemo, useState } from 'react';

import type { FlowResult } from '../../engine/flow/result';
import type { Action } from '../../engine/network/actions';
import { Explorer } from '../explorer/explorer';
import { type Picture, PictureContext } from '../grid/picture';
import type { Moment } from '../grid/use-moment';
import { Choice, Select } from '../parts/choice';
import { Blank } from '../parts/notice';
import { Panel } from '../parts/panel';
import { studyTitle, viewOf } from '../studies/catalogue';

import { ActionList, useEditor } from './action-list';
import { changedGrid } from './changed-grid';
import { Comparison } from './comparison';
import { StudyOptions, useStudyList } from './options-dialog';
import { amend, type Question } from './question';
import { RunState, standingOf } from './run-state';
import { type Run, useWhatIf } from './use-what-if';

const SIDES = [
  ['before', 'Before'],
  ['after', 'After'],
] as const;
const SHEETS = [
  ['network', 'Network'],
  ['result', 'Full result'],
] as const;
const NO_ACTIONS: Action[] = [];

function FullResult({ study, run, invitation }: { study: string; run: Run<object>; invitation?: string }) {
  const view = viewOf(study);
  if (invitation !== undefined) return <Blank>{invitation}</Blank>;
  return (
    <div className="scrolling">
      <RunState run={run} />
      {run.answer &&
        (view ? (
          <view.Result result={run.answer} />
        ) : (
          <Blank>This study has no page. Its figures stand beside this.</Blank>
        ))}
    </div>
  );
}

function StudyChoice({ question: { study, options } }: { question: Question }) {
  // A study of a file has nothing to do with the grid.
  const isOfGrid = (name: string) => viewOf(name)?.subject?.options !== undefined || !viewOf(name)?.subject;
  const names = [
    ...new Set([
      ...useStudyList()
        .map(({ name }) => name)
        .filter(isOfGrid),
      study,
    ]),
  ];
  return (
    <div className="row">
      <Select
        label="Study"
        options={names.map((name) => [name, studyTitle(name)] as const)}
        value={study}
        onChange={(name) => amend({ study: name, options: {} })}
      />
      <StudyOptions study={study} options={options} onChange={(changed) => amend({ options: changed })} />
    </div>
  );
}

export function Workbench({ question, base }: { question: Question; base: Moment }) {
  const { study, actions, options } = question;
  const [side, setSide] = useState<'before' | 'after'>('after');
  const [sheet, setSheet] = useState<'network' | 'result'>('network');
  const editor = useEditor(actions);
  const shownActions = side === 'after' ? actions : NO_ACTIONS;

  const invitation = Object.keys(options).length === 0 ? viewOf(study)?.subject?.invitation : undefined;
  const asked = useWhatIf<object>(invitation === undefined ? question : undefined);
  const isAsAsked = shownActions.length === actions.length;
  const shownQuestion = { ...question, actions: shownActions, compare: false };

  // Every map is drawn from a load flow, whichever study is asked.
  const isFlow = study === 'flow';
  const ownFlow = useWhatIf<object>(
    isFlow && isAsAsked ? undefined : { ...shownQuestion, study: 'flow', options: isFlow ? options : {} },
  );
  const flow = isFlow && isAsAsked ? asked : ownFlow;
  const needsBefore = sheet === 'result' && !isAsAsked && !isFlow && invitation === undefined;
  const before = useWhatIf<object>(needsBefore ? shownQuestion : undefined);
  const shown = isFlow ? flow : needsBefore ? before : asked;

  const standing = standingOf(flow);
  const solution = standing.health === 'ok' ? (flow.answer as FlowResult | undefined) : undefined;
  const grid = useMemo(() => changedGrid(base.grid, shownActions, solution), [base, shownActions, solution]);
  const act = (...added: Action[]) => editor.change([...actions, ...added]);
  const picture: Picture = { kind: 'copy', grid, act: side === 'after' ? act : undefined };
  const tools = (
    <>
      <Choice label="Before or after" options={SIDES} value={side} onChange={setSide} />
      <Choice label="Show" options={SHEETS} value={sheet} onChange={setSheet} />
    </>
  );
  return (
    <PictureContext value={picture}>
      <div className="beside">
        <div className="stage">
          {sheet === 'network' && (
            <Explorer
              standing={standing}
              marked={actions.flatMap((action) => ('element' in action ? action.element : []))}
              tools={tools}
            />
          )}
          {sheet === 'result' && <div className="row actions">{tools}</div>}
          {sheet === 'result' && <FullResult study={study} run={shown} invitation={invitation} />}
        </div>
        <div className="side wide">
          <ActionList editor={editor} />
          <Panel title="Result" tools={<StudyChoice question={question} />} className="growing">
            {invitation !== undefined && <Blank>{invitation}</Blank>}
            <RunState run={asked} />
            {asked.answer && <Comparison answer={asked.answer} />}
          </Panel>
        </div>
      </div>
    </PictureContext>
  );
}

// One scenario's results, from the messages about it.

import { join } from 'node:path';
import type * as messages from '@cucumber/messages';
import type { Query } from '@cucumber/query';
import { REASONS, type Reasons } from '../claims/reasons';
import { SKIPPED } from '../gherkin/skipping';
import { isDryRun } from '../run/selection';
import { isInterrupted } from '../run/signals';
import type { Scenario, State, Step } from './results';

const OUR_CODE = ['support', 'step-definitions', 'lib'].map((folder) =>
  join(__dirname, '..', '..', folder),
);

export function scenarioOf(
  query: Query,
  pickle: messages.Pickle,
  attempt: messages.TestCaseStarted | undefined,
  isSelected: boolean,
): Scenario {
  const { scenario, example } = query.findLineageBy(pickle) ?? {};
  const line = query.findLocationOf(pickle)?.line ?? 0;
  const finished = attempt ? query.findTestStepFinishedAndTestStepBy(attempt) : [];
  const found = (done: messages.TestStepFinished): Partial<Step> =>
    outcomeOf(done.testStepResult, query.findAttachmentsBy(done));

  const steps = pickle.steps.map((step): Step => {
    const written = query.findStepBy(step) as messages.Step;
    const [done] = finished.find(([, { pickleStepId }]) => pickleStepId === step.id) ?? [];
    return {
      ...writtenStep({ ...written, text: step.text }),
      ...(step.argument && contentsOf(step.argument)),
      ...(!scenario?.steps.includes(written) && { origin: 'background' }),
      ...(String(step.type) === 'Context' && { isSetUp: true }),
      ...(done && found(done)),
    };
  });
  const hooks = finished.flatMap(([done, step]): Step[] => {
    const text = query.findHookBy(step)?.name ?? 'A hook';
    return step.hookId
      ? [{ keyword: '', text, line, status: '', origin: 'hook', ...found(done) }]
      : [];
  });

  const all = [...steps, ...hooks];
  const state = isSelected ? stateOf(all) : 'unselected';
  const row =
    example && pickle.name === scenario?.name
      ? ` (${example.cells.map(({ value }) => value).join(', ')})`
      : '';
  const logs = finished.flatMap(([done]) => query.findAttachmentsBy(done));
  const reason = logs.find(({ body }) => body.startsWith(SKIPPED))?.body.slice(SKIPPED.length);
  return {
    name: (pickle.name || 'Untitled') + row,
    line,
    prose: scenario?.description ?? '',
    state,
    isReview: pickle.tags.some(({ name }) => name === '@review') || undefined,
    reason: state === 'skipped' ? (reason ?? otherReason()) : undefined,
    steps: [...steps, ...hooks.filter(({ error }) => error)],
  };
}

export function writtenStep(step: messages.Step): Step {
  const { keyword, text, location } = step;
  return {
    keyword: keyword.trim(),
    text,
    line: location.line,
    status: 'skipped',
    ...contentsOf(step),
  };
}

function contentsOf({ dataTable, docString }: messages.PickleStepArgument): Partial<Step> {
  return {
    table: dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
    docString: docString?.content,
  };
}

function outcomeOf(
  result: messages.TestStepResult,
  attachments: readonly messages.Attachment[],
): Partial<Step> {
  const status = result.status.toLowerCase();
  const reasons = attachments.flatMap(({ fileName, body }) =>
    fileName === REASONS ? (JSON.parse(body) as Reasons) : [],
  );
  return {
    status,
    error: status === 'passed' || status === 'skipped' ? undefined : errorIn(result),
    notes: attachments
      .filter(
        ({ mediaType, body }) =>
          mediaType === 'text/x.cucumber.log+plain' && !body.startsWith(SKIPPED),
      )
      .map(({ body }) => body),
    ...reasons.reduce((all, one) => ({ ...all, ...one }), {}),
    faults: status === 'failed' ? reasons.flatMap(({ faults = [] }) => faults) : undefined,
  };
}

/** Of a stack trace, only the frames in the project's own steps are kept. */
function errorIn({ status, exception, message }: messages.TestStepResult): Step['error'] {
  if (!exception)
    return { type: 'Broken', message: message ?? `The step is ${status.toLowerCase()}.` };
  const frames = (exception.stackTrace?.match(/^ +at .*:\d+:\d+\)?$/gm) ?? []).filter(
    (frame) => ![...OUR_CODE, 'node_modules', 'node:'].some((place) => frame.includes(place)),
  );
  return { type: exception.type, message: [exception.message, ...frames].join('\n') };
}

function stateOf(steps: Step[]): State {
  // If the scene cannot be set, the claim is never put to the server.
  const isAgainst = ({ error, isSetUp }: Step): boolean =>
    !isSetUp && (error?.type === 'WrongVerdict' || error?.type === 'AssertionError');
  if (steps.some(isAgainst)) return 'wrong';
  if (steps.some(({ error }) => error)) return 'broken';
  return steps.every(({ status }) => status === 'passed') ? 'proved' : 'skipped';
}

function otherReason(): string {
  if (isDryRun()) return 'this is a dry run';
  return isInterrupted()
    ? 'the run was interrupted'
    : "the project's own code or --fail-fast skipped them";
}

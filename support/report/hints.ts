// Adds to Cucumber's results before any formatter sees them.
import {
  TestStepResultStatus as Status,
  type PickleStep,
  type TestStepFinished,
} from '@cucumber/messages';
import type { Query } from '@cucumber/query';
import { suits } from '../claims/action-row';
import { DECLARATIONS } from '../gherkin/define';
import { hintFor } from '../gherkin/nearest';
import { checkStep } from '../gherkin/step-checks';
import { isDryRun } from '../run/selection';
import { kindInUse } from '../servers';

/** An undefined step gets the nearest real one. In a dry run, a step with a bad table fails. */
export function addHint(query: Query, finished: TestStepFinished): void {
  const result = finished.testStepResult;
  if (result.status !== Status.UNDEFINED && !(result.status === Status.SKIPPED && isDryRun()))
    return;
  const testStep = query.findTestStepBy(finished);
  const step = testStep?.pickleStepId && query.findPickleStepBy(testStep);
  if (!step) return;
  if (result.status === Status.UNDEFINED) {
    result.message = undefinedStep(query, step);
    return;
  }
  try {
    const started = query.findTestCaseStartedBy(finished);
    checkStep(step, (started && query.findPickleBy(started)?.steps) ?? []);
  } catch (error) {
    const { name: type, message } = error as Error;
    Object.assign(result, { status: Status.FAILED, message, exception: { type, message } });
  }
}

function undefinedStep(query: Query, { text }: PickleStep): string {
  const kind = kindInUse();
  const phrases = query
    .findAllStepDefinitions()
    .filter(({ pattern }) => String(pattern.type) === 'CUCUMBER_EXPRESSION')
    .map(({ pattern }) => pattern.source)
    .filter((phrase) => suits(kind, DECLARATIONS.get(phrase) ?? {}));
  return `This step is undefined${hintFor(text, phrases)}`;
}

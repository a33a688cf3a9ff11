import {
  After,
  AfterAll,
  AfterStep,
  Before,
  BeforeAll,
  BeforeStep,
  defineParameterType,
  setDefaultTimeout,
  setParallelCanAssign,
  setWorldConstructor,
  Status,
} from '@cucumber/cucumber';
import { Unchecked } from './errors';
import { PARAMETER_TYPES } from './parameter-types';
import { attachTraces, attachTranscript } from './report/attachments';
import { policyOf } from './run/selection';
import { INTERRUPTED, isInterrupted, stopIfInterrupted, watchSignals } from './run/signals';
import { readSettings } from './run/settings';
import { skipIfUnchecked } from './gherkin/skipping';
import { closeTargets, targetFor } from './run/target';
import { AclWorld } from './world';

/** How long a command in flight may take to finish after an interrupt, lest it outrun cleanup. */
const GRACE_MS = 3000;
const POLL_MS = 250;

const settings = readSettings();
let watcher: NodeJS.Timeout | undefined;

setWorldConstructor(AclWorld);
for (const type of PARAMETER_TYPES) defineParameterType(type);
// Each command has its own time limit. This one is for steps that make many, or are users' own.
setDefaultTimeout(Math.max(300, 20 * settings.timeout) * 1000);

// With exact names, two scenarios on one server would clash.
if (settings.exactNames && settings.address)
  setParallelCanAssign((_, inProgress) => inProgress.length === 0);

BeforeAll(watchSignals);

Before({ name: 'Reach the server' }, function (this: AclWorld, { pickle }) {
  if (isInterrupted()) return 'skipped';
  const has = (tag: string): boolean => pickle.tags.some(({ name }) => name === `@${tag}`);
  const policy = policyOf(pickle.tags);
  return skipIfUnchecked(this, async () => {
    const target = await targetFor(policy);
    if (has('gitano') && target.settings.server !== 'gitano')
      throw new Unchecked('they need a feature of Gitano (@gitano)');
    if (has('sandbox') && settings.address)
      throw new Unchecked('they would change the whole site (@sandbox)');
    this.begin(target, policy, pickle.steps.map(({ text }) => text).join('\n'));
    await target.sandbox?.takeRulings();
    let waited = 0;
    watcher = setInterval(() => {
      if (isInterrupted() && (waited += POLL_MS) > GRACE_MS) void this.session.cancel(INTERRUPTED);
    }, POLL_MS);
    for (const door of (['git', 'http', 'cgit'] as const).filter(has)) this.door(door);
  });
});

BeforeStep(stopIfInterrupted);

AfterStep(function (this: AclWorld, { result }) {
  attachTranscript(this);
  attachTraces(this, result?.status === Status.FAILED);
});

After(
  { name: 'Remove what the scenario made', timeout: -1 },
  async function (this: AclWorld, { result }) {
    clearInterval(watcher);
    if (!this.target) return;
    // Cucumber's time-out cancels nothing, so a step's children may still be running.
    await this.session.cancel('The scenario has ended.');
    try {
      await this.cleanUp();
    } catch (failure) {
      attachTranscript(this);
      throw failure;
    }
    if (result?.status === Status.PASSED) this.evidence.checkExamined();
  },
);

AfterAll(closeTargets);

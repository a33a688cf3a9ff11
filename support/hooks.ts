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
import { laboratory } from './experiment';
import { PARAMETER_TYPES } from './parameter-types';
import { DEFAULT_POLICY, taggedPolicy } from './policies';
import { INTERRUPTED, isInterrupted, stopIfInterrupted, watchSignals } from './run';
import { readSettings } from './settings';
import { skipIfUnchecked } from './skipping';
import { closeTargets, sandboxTarget, targetFor } from './target';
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
  const policy = taggedPolicy(pickle.tags) ?? settings.policy ?? DEFAULT_POLICY;
  return skipIfUnchecked(this, async () => {
    if (has('gitano') && settings.server !== 'gitano')
      throw new Unchecked('they need a feature of Gitano (@gitano)');
    if (has('sandbox') && settings.address)
      throw new Unchecked('they would change the whole site (@sandbox)');
    const target = has('sandbox')
      ? { ...(await sandboxTarget(policy)), disposable: true }
      : await targetFor(policy);
    this.begin(target, policy, pickle.steps.map(({ text }) => text).join('\n'));
    await laboratory.experiment?.before(this);
    target.sandbox?.listen((ruling) => this.witness.rulings.push(ruling));
    let waited = 0;
    watcher = setInterval(() => {
      if (isInterrupted() && (waited += POLL_MS) > GRACE_MS) void this.session.cancel(INTERRUPTED);
    }, POLL_MS);
    for (const door of (['git', 'http', 'cgit'] as const).filter(has)) this.door(door);
  });
});

BeforeStep(stopIfInterrupted);

AfterStep(function (this: AclWorld, { result, error }) {
  attachTranscript(this);
  const traces = this.traces.splice(0);
  if (result?.status !== Status.FAILED) return;
  laboratory.experiment?.stepFailed(error);
  for (const trace of traces)
    this.attach(this.names.plain(trace), {
      mediaType: 'text/plain',
      fileName: 'How the rules decided',
    });
});

After(
  { name: 'Remove what the scenario made', timeout: -1 },
  async function (this: AclWorld, { result }) {
    clearInterval(watcher);
    if (!this.target) return;
    // Cucumber's time-out cancels nothing, so a step's children may still be running.
    await this.session.cancel('The scenario has ended.');
    this.target.sandbox?.listen(undefined);
    await laboratory.experiment?.after(this);
    try {
      await this.cleanUp();
    } catch (failure) {
      attachTranscript(this);
      throw failure;
    } finally {
      if (this.target.disposable) await this.target.close();
    }
    if (result?.status === Status.PASSED) this.checkExamined();
  },
);

AfterAll(async function () {
  if (!laboratory.isOpen) await closeTargets();
});

function attachTranscript(world: AclWorld): void {
  const entries = world.session.transcript.splice(0);
  if (entries.length === 0) return;
  const text = world.names
    .plain(entries.join('\n\n'))
    .replaceAll(/\S*\/scenario-\w+\/w\w+/g, 'clone');
  world.attach(text, {
    mediaType: 'text/plain',
    fileName: 'What was run, and what the server answered',
  });
}

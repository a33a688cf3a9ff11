import { cpSync } from 'node:fs';
import { CUCUMBER, feature, Project } from '../test/rig/project';
import { median, round, seconds } from './measure';

const RUNS = Number(process.env.RUNS ?? 5);
const REPOSITORIES = Number(process.env.REPOSITORIES ?? 100);

function conf() {
  const blocks = Array.from(
    { length: REPOSITORIES },
    (_, n) => `repo project${n}\n RW+ = lead${n}\n - master = @staff\n RW = @staff\n R = daemon\n`,
  );
  return `@staff = ann bob\nrepo gitolite-admin\n RW+ = ann\n${blocks.join('')}`;
}

/** How soon the Gitolite sandbox's first step starts, and what each later scenario waits for. */
export async function gitolite(t) {
  const project = new Project(t, {
    'conf/gitolite.conf': conf(),
    'test.feature': feature(...[0, 1, 2, 3].map((n) => `ann can create branch x in project${n}`)),
    'bare/test.feature': 'Feature: Nothing\n',
  });
  const times = {};
  const note = (name, time) => (times[name] ??= []).push(time);
  for (let run = 0; run < RUNS; run++) {
    const HOME = project.path(`.home${run}`);
    project.write({
      [`.home${run}/.gitolite/logs/.keep`]: '',
      [`.home${run}/repositories/.keep`]: '',
    });
    cpSync(project.path('conf'), `${HOME}/.gitolite/conf`, { recursive: true });
    note('gitolite compile, the first', await seconds('gitolite', ['compile'], { HOME }));
    note('gitolite compile, again', await seconds('gitolite', ['compile'], { HOME }));

    const began = Date.now();
    await project.node([CUCUMBER, 'test.feature'], {}, { cwd: project.path('bare') });
    note("Cucumber's start-up, without the suite", (Date.now() - began) / 1000);

    const { first, later } = await timeScenarios(project);
    note('to the first step', first);
    note("a later scenario's set-up and reset", median(later));
  }
  const [cold, warm, cucumber, first] = Object.values(times).map(median);
  return {
    ...Object.fromEntries(
      Object.entries(times).map(([name, all]) => [name, { seconds: round(median(all), 3) }]),
    ),
    'first step / (first compile + Cucumber)': { times: round(first / (cold + cucumber), 2) },
    'first step / (compile again + Cucumber)': { times: round(first / (warm + cucumber), 2) },
  };
}

async function timeScenarios(project) {
  const began = Date.now() / 1000;
  const { status, output } = await project.cucumber(
    ['test.feature', '--parallel', '0', '--format', 'message:messages.ndjson'],
    { ACL_RULESET: project.folder },
  );
  if (status !== 0) throw new Error(output);
  const messages = project
    .read('messages.ndjson')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const steps = messages.flatMap(({ testCase }) => testCase?.testSteps ?? []);
  const own = new Set(steps.filter((step) => step.pickleStepId).map(({ id }) => id));
  const instants = (kind) =>
    messages
      .filter((message) => own.has(message[kind]?.testStepId))
      .map((message) => message[kind].timestamp.seconds + message[kind].timestamp.nanos / 1e9);
  const [starts, ends] = [instants('testStepStarted'), instants('testStepFinished')];
  return { first: starts[0] - began, later: starts.slice(1).map((start, n) => start - ends[n]) };
}

// What a run says of itself, on the terminal and in its reports.

import { basename } from 'node:path';
import type { CoordinatorContext } from '@cucumber/cucumber/api';
import type { Envelope } from '@cucumber/messages';
import { secondLookProblems } from '../run/first-look';
import { isDryRun, policyOf, type Selection } from '../run/selection';
import { readSettings } from '../run/settings';
import { isInterrupted } from '../run/signals';
import { targetFor } from '../run/targets';
import { addHint } from './hints';
import { leftOut } from './left-out';
import { policyPage } from './page';
import { anchorOf, logWord } from './page/links';
import { dedent } from './page/prose';
import { addPeople, hidePeople } from './real-people';
import { Recording } from './recording';
import { replaceFile, REPORTS } from './red-reports';
import { hasFailed, scenariosIn, type Results, type Site } from './results';
import { rulesVersion } from './rules-version';
import { describeSite, where } from './site';
import { summarise } from './step-summary';
import { closingNotes, Terminal, undefinedSteps } from './terminal';
import { markReported, reportNothing, watchForDeath } from './unfinished';
import { verdictOn } from './verdict';

/** Gives what is to be done when the run has ended. */
export function report(
  { on, transform, environment: { stderr } }: CoordinatorContext<unknown>,
  selection: Selection,
): () => Promise<void> {
  watchForDeath();
  Terminal.isFed = true;
  const began = new Date().toISOString();
  const recording = new Recording();
  const parseErrors: string[] = [];
  let paths: string[] = [];

  let site: Site | undefined;
  let rules: Promise<string> | undefined;
  let results: Results | undefined;

  on('paths:resolve', ({ sourcePaths }) => (paths = sourcePaths));

  // By now the scenarios are chosen, and the targets have passed their first check.
  transform('pickles:order', async (pickles) => {
    if (!selection.parses) {
      reportNothing(parseErrors.join('\n'));
      return pickles;
    }
    for (const { pickle } of pickles) recording.selected.add(pickle);
    const policies = [...new Set(pickles.map(({ pickle }) => policyOf(pickle.tags)))];
    const targets = isDryRun() ? [] : await Promise.all(policies.map(targetFor));
    site = describeSite(targets);
    // No scenario waits for it.
    rules = rulesVersion(targets[0]);
    return pickles;
  });

  on('message', (envelope) => {
    const { parseError, testStepFinished, testRunFinished } = envelope;
    if (parseError) parseErrors.push(`${parseError.source.uri}: ${parseError.message}`);
    if (testStepFinished) addHint(recording.query, testStepFinished);
    recording.add(envelope);
    labelLog(envelope, selection);
    Terminal.current?.follow(recording, envelope);
    if (!testRunFinished || !site) return;
    const features = recording.features(selection.only);
    results = {
      version: 1,
      site,
      began,
      problems: [...recording.problems(), ...secondLookProblems()],
      features,
      leftOut: leftOut(paths, features),
    };
    if (!testRunFinished.success && verdictOn(results).tone !== 'failed')
      results.problems.push('Cucumber ended the run as failed. Its terminal output says why.');
    if (Terminal.current) Terminal.current.close(results);
    else stderr.write(`\n${[...undefinedSteps(results), ...closingNotes(results)].join('\n')}\n`);
  });

  return async () => {
    if (!results) return;
    results.site.rules = (await rules) ?? results.site.rules;
    const scenarios = scenariosIn(results.features);
    if (!readSettings().accessTable) hidePeople(results);
    else if (!isDryRun()) await addPeople(results);
    replaceFile(REPORTS.results, JSON.stringify(results));
    // The log names people, so it does not go with a page that hides them.
    replaceFile(REPORTS.page, policyPage(results, results.hidesPeople ? [] : undefined));
    summarise(results);
    markReported();

    const isEmpty =
      !isDryRun() &&
      !isInterrupted() &&
      !scenarios.some((one) => one.state === 'proved' || hasFailed(one));
    if (isEmpty) stderr.write('gitano-acl: every scenario was skipped, so nothing was tested.\n');
    // Cucumber passes any dry run.
    if (isEmpty || (isDryRun() && scenarios.some(hasFailed)))
      process.on('exit', () => (process.exitCode ||= 1));
  };
}

/** Cucumber's own report has no place for what was tested, so that goes in its heading and descriptions. */
function labelLog({ meta, gherkinDocument }: Envelope, { only }: Selection): void {
  const { implementation } = meta ?? {};
  if (implementation)
    implementation.name = `gitano-acl: ${only ? `the ${only} policy` : 'the features below'} on ${where()}, by ${implementation.name}`;
  const { feature, uri = '' } = gherkinDocument ?? {};
  if (!feature) return;
  feature.description = `**Tested: the ${policyOf(feature.tags)} policy, on ${where()}.**\n\n${dedent(feature.description)}`;
  // Link each scenario to the policy page. The page's links find it here by the word in brackets.
  for (const { scenario } of feature.children.flatMap((child) => child.rule?.children ?? child)) {
    if (!scenario) continue;
    const rows = scenario.examples.flatMap(({ tableBody }) => tableBody);
    const links = (rows.length > 0 ? rows : [scenario]).map(({ location: { line } }) => {
      const anchor = anchorOf(uri, line);
      return `[line ${line}](${basename(REPORTS.page)}#${anchor}) (${logWord(anchor)})`;
    });
    scenario.description = `${dedent(scenario.description)}\n\nOn the policy page: ${links.join(', ')}.`;
  }
}

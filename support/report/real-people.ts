// Decides whether the policy page shows the site's real people.
import { unique } from '../../lib/model/lists';
import { occasionally } from '../../lib/system/status';
import { readSettings } from '../run/settings';
import { isInterrupted } from '../run/signals';
import { openCheckout } from '../servers';
import { directoryOf } from './directory';
import { failedSteps } from './failures';
import { hasFailed, scenariosIn, type Results, type Scenario, type Step } from './results';

const TIME_LIMIT_MS = 120_000;
const WAITING = 'Working out who may do what, for the policy page. ACL_ACCESS_TABLE=0 skips this.';
const WITHHELD = "What failed is not shown here. The run's own output says.";

/** Only a checkout with people of its own has any to show. It never fails: no verdict rests on it. */
export async function addPeople(results: Results): Promise<void> {
  const settings = readSettings();
  if (!settings.ruleset) return;
  const began = Date.now();
  const status = occasionally();
  function goOn(): void {
    if (isInterrupted()) throw new Error('The run was interrupted.');
    if (Date.now() - began > TIME_LIMIT_MS) throw new Error('The site is too large.');
    status(WAITING);
  }
  try {
    goOn();
    const { kind, files } = openCheckout(settings.ruleset);
    const site = await kind.engine().openSite(files, settings);
    try {
      if (site.people.length === 0) return;
      const faults = failedSteps(results).flatMap(({ step }) => step.faults ?? []);
      const named = unique(faults.flatMap(({ repositories }) => repositories));
      const directory = await directoryOf(site, goOn, named);
      const notes = directory.notes.filter((note) => !results.site.warnings?.includes(note));
      results.directory = { ...directory, notes };
    } finally {
      site.close();
    }
  } catch (error) {
    results.site.unchecked.push(
      `Who may do what is not shown here; "gitano-acl access" lists it. ${(error as Error).message}`,
    );
  }
}

/** Takes out what must not be published: the real people, each doubt, and how each failure came about. */
export function hidePeople(results: Results): void {
  results.hidesPeople = true;
  delete results.directory;
  const hasFailedDoubt = scenariosIn(results.features).some(
    (one) => one.isReview && hasFailed(one),
  );
  results.problems = hasFailedDoubt || results.problems.length > 0 ? [WITHHELD] : [];
  results.features = results.features.filter((feature) => !isAllDoubts(scenariosIn([feature])));
  for (const feature of results.features) {
    const [own, ...rules] = feature.sections;
    feature.sections = [own, ...rules.filter(({ scenarios }) => !isAllDoubts(scenarios))];
  }
  for (const section of results.features.flatMap(({ sections }) => sections)) {
    section.scenarios = section.scenarios.filter(({ isReview }) => !isReview);
    for (const { steps } of section.scenarios) steps.forEach(hideCases);
  }
}

const isAllDoubts = (scenarios: Scenario[]): boolean =>
  scenarios.length > 0 && scenarios.every(({ isReview }) => isReview);

function hideCases(step: Step): void {
  for (const proof of step.proofs ?? []) Object.assign(proof, { tried: [], about: undefined });
  if (!step.error) return;
  step.error.message = WITHHELD;
  delete step.faults;
  delete step.proofs;
  delete step.cells;
  delete step.decidedBy;
  delete step.notes;
}

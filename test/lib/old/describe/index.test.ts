import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { openCheckout } from '../../../../lib/old/checkout';
import { describe } from '../../../../lib/old/describe';
import { claimsIn } from '../../../../lib/old/describe/claims';
import { featureText } from '../../../../lib/old/describe/gherkin';
import { gitanoFeatures } from '../../../../lib/old/describe/gitano';
import { GitanoSite } from '../../../../lib/old/describe/gitano/site';
import { SiteRules } from '../../../../lib/old/gitano/site-rules';
import { compareRules } from '../../../../lib/gitano/analysis/difference';
import { extraAllows, mutantsOf } from '../../../../lib/gitano/analysis/mutants';
import { applyMutant } from '../../../../lib/model/mutant';
import { ROOT } from '../../../rig/project';
import { parse } from '../../../rig/steps';
import { GITOLITE_SITE } from '../../../rig/checkouts';

const SITES =
  process.env.SITES?.split(',') ??
  ['rulesets/delegated', 'test/fixtures/college'].map((path) => join(ROOT, path));

for (const folder of SITES) {
  test(`the claims about ${folder.split('/').at(-1)} notice small mistakes in its rules, and new holes`, (t) => {
    const { files: tree } = openCheckout(folder);
    const site = new GitanoSite(tree);
    const claims = claimsIn(gitanoFeatures(tree, []).flatMap(({ scenarios }) => scenarios));
    const mutants = [...mutantsOf(site.rules.rulesFor().program, tree), ...extraAllows()];
    const survivors = mutants.filter((mutant) => {
      const changed = new Map(tree).set(mutant.file, applyMutant(mutant, tree));
      let rules;
      try {
        rules = new SiteRules(changed);
      } catch {
        return false;
      }
      const isNoticed = claims.some(
        ({ person, repository, attempt, verdict }) =>
          site.verdict(person, repository, attempt, rules).allowed !== verdict.allowed,
      );
      return !isNoticed && !compareRules(tree, changed).equivalent;
    });
    // No step that a claim stands for can reach these.
    const isOutOfReach = ({ edits }) =>
      /multimail|annotated|graveyardrestore|createref\] \[ref prefix refs\/gitano/.test(edits);
    const missed = survivors.filter((mutant) => !isOutOfReach(mutant));
    const list = missed.map(({ file, edits }) => `${file}:${edits.join(' ')}`).join('\n');
    t.diagnostic(`${survivors.length} of ${mutants.length} survive\n${list}`);
    assert.ok(missed.length <= mutants.length * 0.02, list);
  });
}

test('the same conf gives the same text, with a scenario for each doubt', async () => {
  const [first, second] = [await describe(GITOLITE_SITE), await describe(GITOLITE_SITE)];
  assert.deepEqual(first.files, second.files);
  const pickles = [...first.files.values()].flatMap((text) => parse(text).pickles);
  assert.deepEqual(
    pickles
      .filter(({ tags }) => tags.some(({ name }) => name === '@review'))
      .map(({ name }) => name),
    ['conf/gitolite.conf:17, wide refex', 'conf/gitolite.conf:31, unknown group'],
  );
  assert.match(
    first.files.get('payroll.feature'),
    /It can be read by dev2 and maria[^]*\| ivy +\| no +\| no +\|/,
  );
});

test("a rule's own words never become a step, a tag or a table", () => {
  const reason = Array.from(
    { length: 30 },
    (_, n) => `${'x'.repeat(n)} Given @a | # Scenario: *`,
  ).join(' ');
  const scenario = {
    title: 'a\nb',
    tags: [],
    about: [`Lint says: ${reason}`],
    given: [],
    then: [{ text: 'it works' }],
  };
  const { pickles } = parse(
    featureText({ title: 'T', about: [`- ${reason}`], scenarios: [scenario] }),
  );
  assert.deepEqual(
    pickles.map(({ name, tags, steps }) => [name, tags.length, steps.length]),
    [['a b', 0, 1]],
  );
});

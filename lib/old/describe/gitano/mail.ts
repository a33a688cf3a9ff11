// Whether a push is mailed, on a site whose rules speak of the multimail plugin.
import { MULTIMAIL } from '../../../gitano/vocabulary';
import { asking } from '../../gitano/contents';
import { uniqueBy } from '../../../model/lists';
import { BRANCH } from '../../refs';
import type { Trial } from '../claims';
import { asSentences } from '../scenarios';
import type { Kind } from './kinds';
import type { Case, GitanoSite } from './site';
import { canStage } from './staging';

const LIST = 'list@example.invalid';
const MAILING = { name: 'mail', ways: [asking('multimail', { source: 'plugin_multimail' })] };

export function mail(site: GitanoSite, kinds: Kind[]): Trial<Case>[] {
  if (!site.rules.matches.some(({ value }) => value.includes('multimail'))) return [];
  const cases = kinds.map(({ repository: plain }) => {
    const settings = {
      ...plain.settings,
      'multimail.mailingList': LIST,
      'multimail.stdout': 'true',
    };
    const repository = { ...plain, settings };
    const verdict = site.verdict({ name: MULTIMAIL, groups: [] }, repository, MAILING);
    return {
      repository,
      verdict,
      push: site.case(site.admin, repository, site.move('create', BRANCH)),
    };
  });
  const usable = cases.filter(({ push }) => push.verdict.allowed && canStage(site, push));
  return uniqueBy(usable, ({ verdict }) => verdict.decidedBy).flatMap(
    ({ repository, verdict, push }) => {
      const title = `a push to ${repository.name} is ${verdict.allowed ? '' : 'not '}mailed`;
      const setting = {
        title,
        repository: repository.name,
        given: () => site.given([], repository),
        onlySandbox: true,
      };
      const text = verdict.allowed ? `the mail mentions "${LIST}"` : 'there is no mail';
      return asSentences(setting, [push]).map((trial) => ({
        ...trial,
        then: [...trial.then, { text }],
      }));
    },
  );
}

// What is doubtful in what the server has and the conf does not say: roles, and what dropped lines left.

import { finding, topOf, type Finding, type LintCheck, type Position } from '../../model/finding';
import { grantsBehind, grantsIn, grantWords, takeBackWords, type Grant } from '../../model/grants';
import type { KeyFile } from '../../model/keys';
import { uniqueBy } from '../../model/lists';
import { PUBLIC_DOORS, THE_PUBLIC, type Repository, type Step } from '../../model/question';
import { MAIN_CONF } from '../conf/lines';
import { expand } from '../conf/statements';
import type { GitoliteSite } from '../site';
import { Bearings } from '../site/bearing';
import { gitSettingsOf } from '../site/kept';
import { PUBLIC_READERS } from '../site/names';
import { templatesIn } from '../site/parsed';
import type { WrittenConf } from './conf';

/** Gitolite passes over an entry of `template-data` that has no template, or no role. */
const NO_TEMPLATE = 'none';

export function lintServer(conf: WrittenConf, site: GitoliteSite, keys: KeyFile[]): Finding[] {
  const { kept, rc } = site.reading;
  /** The first rule that names the role, where `lint: accept` can be written. */
  const placeOf = ({ repository, role }: Grant): Position => {
    const rule = site.conf.bearings.of(repository).rules.find(({ who }) => who === `@${role}`);
    const line = site.reading.places.get(String(rule?.order));
    return line ? conf.placeOf({ ...line, word: role }) : topOf(MAIN_CONF);
  };
  const present = new Set([...keys.map(({ user }) => user), ...PUBLIC_READERS, rc.httpUser]);
  const inTemplates = new Set(
    templatesIn(conf.files).flatMap(({ names }) => expand(names, conf.groups)),
  );
  const ruled = new Bearings(site.reading.tables);

  function roles(repository: Repository): Finding[] {
    const { name } = repository;
    const reads = PUBLIC_DOORS.map((door): Step => ({
      person: THE_PUBLIC,
      repository,
      login: { door },
      request: { name: 'read' },
    }));
    const opening = uniqueBy(
      reads.flatMap((step) => grantsBehind(site, name, [step])),
      grantWords,
    );
    // A checkout with no keys at all is taken for a part of a site.
    const gone = grantsIn(repository).filter(
      ({ holder }) => keys.length > 0 && !holder.startsWith('@') && !present.has(holder),
    );
    const about = (check: LintCheck, grant: Grant, effect: string): Finding =>
      finding(placeOf(grant), check, `${grantWords(grant)}, ${effect}; ${takeBackWords(grant)}`, {
        example: { repository: name },
      });
    return [
      ...opening.map((grant) => about('public-by-role', grant, 'so the public can read it')),
      ...gone.map((grant) =>
        about(
          'departed-holder',
          grant,
          `and whoever is next given a key as ${grant.holder} gets it`,
        ),
      ),
    ];
  }

  function leftOver(repository: Repository): Finding[] {
    const { name, gitSettings = {}, templates } = repository;
    const said = gitSettingsOf(ruled.of(repository).settings);
    const settings = Object.entries(gitSettings).filter(
      ([key, value]) => value && !(key in said) && !key.startsWith('extensions.'),
    );
    const about = (cause: string, cure: string): Finding =>
      finding(
        topOf(MAIN_CONF),
        'kept-on-server',
        `${name} has ${cause}, though no line says so now; to take that away, ${cure}`,
        { cause, example: { repository: name } },
      );
    return [
      ...settings.map(([key, value]) =>
        about(`${key} = ${value}`, `write "config ${key} =" under "repo ${name}"`),
      ),
      ...(templates?.some((one) => one !== NO_TEMPLATE) && !inTemplates.has(name)
        ? [
            about(
              `the roles of the template ${templates.join(' ')}`,
              `write "repo ${name} = ${NO_TEMPLATE}" and "READERS = nobody" in template-data`,
            ),
          ]
        : []),
    ];
  }

  return [
    ...site.repositories.flatMap(roles),
    ...[...(kept?.repositories.values() ?? [])].flatMap(leftOver),
  ];
}

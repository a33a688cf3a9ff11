// All that a verdict can rest on, as text, so that what an edit leaves alone need not be asked about.
import { unique } from '../../model/lists';
import type { Person } from '../../model/question';
import type { Signatures } from '../../model/site';
import { isPlainName, type Rule } from '../conf/tables';
import { isPersonal } from './conf-index';
import type { GitoliteSite } from './index';
import { PUBLIC_READERS } from './names';

const textOf = (rules: Rule[]): string =>
  rules.map(({ perm, refex, who }) => `${perm} ${refex} ${who}`).join('\n');

export function signaturesOf(site: GitoliteSite): Signatures {
  const { index, reading } = site;
  // Perl lists these in another order each time.
  const rc = JSON.stringify(reading.rc, (_, value: unknown) =>
    Array.isArray(value) ? (value as string[]).toSorted() : value,
  );
  const exists = new Set(site.repositories.map(({ name }) => name));
  const publicUsers = [...PUBLIC_READERS, reading.rc.httpUser ?? ''];
  const groups = (person: Person): string => index.groupsOf(person).toSorted().join();
  let ofPatterns: string | undefined;
  return {
    ofPerson: (person) =>
      person.isPublic
        ? [rc, ...publicUsers.map((name) => groups({ name, groups: [] }))].join('\n')
        : [rc, groups(person), site.shutOut(person)?.decidedBy].join('\n'),
    ofRepository(repository) {
      // Its name, creator or roles depend on who is asked about.
      if (isPersonal(repository)) return (ofPatterns ??= patternsText(site));
      const { rules, settings, roles, creator } = index.bearing(repository, '');
      const rest = [[...settings], roles, creator, exists.has(repository.name)];
      return `${textOf(rules)}\n${JSON.stringify(rest)}`;
    },
  };
}

/** All that could bear on a repository that does not exist yet, whatever its name. */
function patternsText({ index }: GitoliteSite): string {
  const { paragraphs, groupsOf } = index.tables;
  const wild = [...groupsOf].filter(
    ([member]) => !isPlainName(member) || member.includes('CREATOR'),
  );
  const keys = unique(['@all', ...index.patterns, ...wild.flatMap(([, groups]) => groups)]);
  const lines = keys.flatMap((key) => {
    const { rules = [], settings = [] } = paragraphs.get(key) ?? {};
    return [...rules, ...settings].map((line) => ({ key, line }));
  });
  lines.sort((a, b) => a.line.order - b.line.order);
  return JSON.stringify([wild.sort(), lines.map(({ key, line }) => [key, { ...line, order: 0 }])]);
}

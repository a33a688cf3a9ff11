// Who may change gitolite-admin.
import type { Action, Person, Verdict } from '../model/question';
import type { Site } from '../model/site';
import { MAIN_CONF } from './conf/statements';
import { ADMIN_REPOSITORY } from './site/names';

async function ask(site: Site, people: Person[], action: Action): Promise<Verdict[]> {
  const repository = await site.repository(ADMIN_REPOSITORY);
  return site.ask(people.map((person) => ({ person, repository, action })));
}

/** Whether each of them may push a change to the main conf. */
export async function mayChangeConf(site: Site, people: Person[]): Promise<Verdict[]> {
  const way = { words: '', to: { change: [MAIN_CONF] } };
  // Gitolite's admin branch is master, unless the rules are written for main.
  const onMaster = await ask(site, people, { name: 'fast-forward', ref: 'refs/heads/master', way });
  const onMain = await ask(site, people, { name: 'fast-forward', ref: 'refs/heads/main', way });
  return onMain.map((main, at) =>
    main.allowed && /\bmain\b/.test(main.reason ?? '') ? main : (onMaster[at] as Verdict),
  );
}

export interface Delegate {
  /** A user's name, or the words for someone to come. */
  who: string;
  /** The place of the rule that lets them start a push. */
  decidedBy: string;
}

/**
 * Those who can start a push to gitolite-admin, and may not change its conf. That is all that
 * Gitolite's `sudo` asks for, so with it they could act as any user.
 */
export async function delegatesOf(site: Site): Promise<Delegate[]> {
  const people = [...site.people, ...site.peopleToCome()];
  const starts = await ask(site, people, { name: 'start-push' });
  const changes = await mayChangeConf(site, people);
  const found = people.flatMap((person, at) => {
    const { allowed, decidedBy = '' } = starts[at] as Verdict;
    return allowed && !changes[at]?.allowed ? { person, decidedBy } : [];
  });
  // Someone to come is named only for a rule that has nobody yet.
  return found
    .filter(
      (one) =>
        !one.person.toCome || one === found.find(({ decidedBy }) => decidedBy === one.decidedBy),
    )
    .map(({ person, decidedBy }) => ({ who: person.toCome ?? person.name, decidedBy }));
}

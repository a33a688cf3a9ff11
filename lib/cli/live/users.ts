// What a live server says that each of its users may do.

import pMap from 'p-map';
import { isTestName } from '../../../support/cleanup/suffix';
import type { Rights } from '../../../support/clients/server';
import { Broken } from '../../../support/errors';
import { liveSite, type LiveSite } from '../../../support/run/live-site';
import { adminOf, type Target } from '../../../support/run/target';
import { needed } from '../../../support/scenario/attempt';
import { groupBy, unique } from '../../model/lists';
import { PUBLIC, type Person, type Step } from '../../model/question';
import { AT_ONCE } from './server';

/** In so many repositories, it is checked that "as ann" gets the verdicts that ann would. */
const SAMPLE = 25;

export async function usersOn(target: Target): Promise<string[]> {
  const { names } = needed(await target.server.list(adminOf(target), 'user'), 'list the users');
  return unique(names.filter((name) => !isTestName(name) && name !== PUBLIC)).sort();
}

/** By user. Those who could not be asked about are named in the notes. `focus` is a repository that matters most. */
export async function askUsers(
  target: Target,
  users: string[],
  notes: string[],
  focus?: string,
): Promise<Map<string, Rights>> {
  const { server, kind } = target;
  const admin = adminOf(target);
  const live = await liveSite(target);
  const others = focus ? [focus] : live.site.repositories.slice(0, SAMPLE).map(({ name }) => name);
  async function rightsOf(name: string): Promise<Rights> {
    if (name === live.admin) return server.rightsOf(admin);
    if (kind.hasCommands && (await isMisleading(live, name, [server.adminRepository, ...others])))
      throw new Broken('The rules answer "as" such a user otherwise than they answer the user.');
    return server.rightsOf(admin, name);
  }

  const failures: { name: string; why: string }[] = [];
  async function ask(name: string): Promise<[string, Rights][]> {
    try {
      return [[name, await rightsOf(name)]];
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      const why = (error.message.split('\n')[0] ?? '').replaceAll(` ${name}`, ' USER');
      failures.push({ name, why });
      return [];
    }
  }
  const answers = new Map((await pMap(users, ask, { concurrency: AT_ONCE })).flat());
  for (const same of groupBy(failures, ({ why }) => why)) {
    const names = same.map(({ name }) => name).sort();
    notes.push(`Not asked, and so not listed: ${names.join(', ')}. ${same[0].why}`);
  }
  return answers;
}

async function isMisleading(
  { site, admin }: LiveSite,
  user: string,
  names: string[],
): Promise<boolean> {
  const person = { name: user, groups: [] };
  const steps = (sender: Person, as?: Person): Step[] =>
    names.flatMap((name) =>
      (['read', 'start-push'] as const).map((action) => ({
        person: sender,
        repository: site.repository(name),
        login: { door: 'ssh', as },
        request: { name: action },
      })),
    );
  const own = await site.confirm(steps(person));
  const asked = await site.confirm(steps({ name: admin, groups: [] }, person));
  return own.some(({ allowed }, at) => allowed !== asked[at]?.allowed);
}

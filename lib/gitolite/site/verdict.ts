// Sends a question to the part of Gitolite that would meet it.
import {
  fillIn,
  NO_ACCOUNT,
  NO_REPOSITORY,
  NO_SUCH_ACTION,
  PLAIN_WAY,
  WHO,
  type Person,
  type Question,
  type Repository,
  type Verdict,
} from '../../model/question';
import type { Standing } from './conf-index';
import type { GitoliteSite } from './index';
import { check, judgeFile, judgePush, type Court } from './judge';
import { judgePublicPush, judgePublicRead } from './public-doors';
import { isAdministration, isPush } from './ways';

export function verdictOn(site: GitoliteSite, court: Court, question: Question): Verdict {
  const { person, repository, action } = question;
  const shutOut = site.shutOut(person);
  if (shutOut) return shutOut;
  if (!repository.toCome && !site.exists(repository.name) && action.name !== 'create-repository')
    return NO_REPOSITORY;
  const holdsRole = !repository.isRoleForPublic && repository.roles?.some(([, one]) => one === WHO);
  const isTheirs = repository.creator === WHO || holdsRole;
  if (person.isPublic && isTheirs) return NO_REPOSITORY;
  const as = (name: string): Standing => site.standing({ name, groups: [] }, repository);
  if (person.isPublic && action.name === 'read') return judgePublicRead(court, as, action.door);
  const isPushing = isPush(action) || /^start-push$|-file$/.test(action.name);
  const pastGitolite = person.isPublic && isPushing && judgePublicPush(court, as, action);
  if (pastGitolite) return pastGitolite;
  if (person.isPublic && (!court.rc.httpUser || (action.door ?? 'http') !== 'http'))
    return NO_ACCOUNT;

  const standing = site.standing(
    person,
    isAdministration(action) ? site.adminRepository : repository,
  );
  if (action.name === 'create-repository') return mayCreate(site, court, person, repository);
  if (repository.creator === WHO && !mayCreate(site, court, person, repository).allowed)
    return NO_REPOSITORY;
  if (action.name === 'read' || action.name === 'start-push')
    return check(court, standing, action.name === 'read' ? 'R' : 'W');
  if (action.name.endsWith('-file'))
    return judgeFile(
      court,
      standing,
      action.target ?? '',
      action.name.slice(0, -'-file'.length),
      action.value,
    );
  if (!isPush(action) && !isAdministration(action)) return NO_SUCH_ACTION;

  const verdicts = (action.way ? [action.way] : site.ways(question)).map((way) => {
    const { ref, path = '' } = way.through ?? {};
    const verdict = ref
      ? judgePush(
          court,
          standing,
          { name: 'fast-forward', ref },
          { ...way, to: { change: [path] } },
        )
      : judgePush(court, standing, action, way);
    return verdict.allowed && way !== PLAIN_WAY ? { ...verdict, way } : verdict;
  });
  return verdicts.find(({ allowed }) => allowed) ?? (verdicts[0] as Verdict);
}

/** Until it exists, no role counts in it. */
function mayCreate(
  site: GitoliteSite,
  court: Court,
  person: Person,
  repository: Repository,
): Verdict {
  const { user, groups, bearing } = site.standing(person, repository);
  if (site.exists(fillIn(repository.name, user))) return { allowed: false, decidedBy: 'it exists' };
  const own =
    bearing.creator === user
      ? bearing
      : site.index.bearing({ name: repository.name, creator: user }, user);
  return check(court, site.index.standing({ ...own, creator: '', roles: [] }, user, groups), '^C');
}

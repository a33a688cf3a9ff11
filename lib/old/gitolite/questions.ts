// Puts questions about people and actions to real Gitolite.
import type { ConfigLine } from '../../gitolite/conf/statements';
import type { SiteConf } from './site-conf';
import { PUBLIC_READERS } from './visits';
import type { Oracle, Published, Question as Asked } from '../../gitolite/engine/oracle';
import { cached } from '../../model/lists';
import {
  fillIn,
  NO_ACCOUNT,
  PUBLIC,
  WHO,
  type Action,
  type Question,
  type Verdict,
} from '../model';
import { linesOn, type GitoliteRepository } from './repository';
import { CHANGE_FILE, CREATE_REPOSITORY, READ } from './subjects';

export type GitoliteQuestion = Question<GitoliteRepository, Action>;

const PERMS: Record<string, string> = {
  create: 'C',
  'fast-forward': 'W',
  'force-push': '+',
  delete: 'D',
};

/** The oracle must have compiled `conf`. `httpUser` is whom Gitolite takes the public for, if anyone. */
export async function askGitolite(
  oracle: Oracle,
  conf: SiteConf,
  questions: GitoliteQuestion[],
  httpUser?: string,
): Promise<Verdict[]> {
  const perms = conf.rules.map(({ perm }) => perm.slice(1)).join('');
  // Where no rule has C or D, creating is pushing and deleting is rewinding, so one question does for both.
  const plain = (perm: string): string =>
    conf.hasTemplates || perms.includes(perm) ? perm : ({ C: 'W', D: '+' }[perm] ?? perm);

  const asked: Asked[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (one: Asked): number =>
    cached(numbers, Object.values(one).join(' '), () => asked.push(one) - 1);
  const plans = questions.map((question) => {
    const { name } = question.person;
    const users = name !== PUBLIC ? [name] : publicUsers(question.action, httpUser);
    return users.map((user) =>
      checksFor(question, user).map((one) => numberOf({ ...one, perm: plain(one.perm) })),
    );
  });
  const answers = (await oracle.ask(asked)).map(({ allowed, rule }): Verdict =>
    rule
      ? { allowed, decidedBy: `${rule.file}:${rule.line}`, reason: rule.text }
      : { allowed, decidedBy: 'fallthru' },
  );

  let published: Published | undefined;
  const verdicts: Verdict[] = [];
  for (const [index, { person, repository, action }] of questions.entries()) {
    const each = (plans[index] ?? []).map((checks) => {
      const all = checks.map((number) => answers[number] as Verdict);
      return all.find(({ allowed }) => !allowed) ?? (all.at(-1) as Verdict);
    });
    let verdict = each.find(({ allowed }) => allowed) ?? each[0] ?? NO_ACCOUNT;
    const opener =
      person.name === PUBLIC &&
      action.name === READ.name &&
      !verdict.allowed &&
      openerOf(conf, repository);
    if (opener) {
      const doors = (published ??= await oracle.publish()).get(repository.name);
      const isOpen = (door: string): boolean =>
        doors?.[door as 'daemon' | 'gitweb'] ?? opener.key.includes(door);
      if (publicUsers(action).some(isOpen))
        verdict = {
          allowed: true,
          decidedBy: `${opener.file}:${opener.line}`,
          reason: opener.text,
        };
    }
    verdicts.push(verdict);
  }
  return verdicts;
}

/** Whom Gitolite takes the public for. A read's `target` picks one door. */
function publicUsers({ name, target }: Action, httpUser?: string): string[] {
  if (name === READ.name && target) return [target];
  return [...(name === READ.name ? PUBLIC_READERS : []), ...(httpUser ? [httpUser] : [])];
}

/** A line such as `desc` may open a public door, with no rule. */
const openerOf = (conf: SiteConf, repository: GitoliteRepository): ConfigLine | undefined =>
  linesOn(conf, repository).lines.find(
    (line): line is ConfigLine =>
      line.kind === 'config' && /^gitweb\.|\.(daemon|gitweb)$/.test(line.key),
  );

/** All of these must be allowed. */
function checksFor({ person, repository, action }: GitoliteQuestion, user: string): Asked[] {
  const { name, ref, target = '' } = action;
  const about = { repository: fillIn(repository.name, user), user };
  const creating = { ...about, perm: '^C', ref: 'any' };
  if (action === CREATE_REPOSITORY) return [creating];
  const check = (perm: string, on: string): Asked => ({
    ...about,
    perm,
    ref: fillIn(on, user),
    creator: fillIn(repository.creator ?? '', user),
    roles: repository.role && person.name !== PUBLIC ? [`${repository.role} ${user}`] : [],
  });
  // To move a tag at all takes the right to rewind.
  const movesTag = name === 'fast-forward' && ref?.startsWith('refs/tags/');
  return [
    ...(repository.creator === WHO ? [creating] : []),
    check(name === READ.name ? 'R' : 'W', 'any'),
    ...(ref ? [check(movesTag ? '+' : (PERMS[name] as string), ref)] : []),
    ...(name === CHANGE_FILE ? [check('W', `VREF/NAME/${target}`)] : []),
  ];
}

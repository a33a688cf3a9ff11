// An action is allowed if any way to it is.
import { isMove, NO_ACCOUNT, NO_REPOSITORY, PLAIN_WAY, WHO } from '../../model/question';
import type { Question, Verdict, Way } from '../../model/question';
import { ADMIN_REF, BYPASS } from '../vocabulary';
import type { GitanoSite } from './index';
import { Inquiry } from './inquiry';
import { placeOf, withName } from './requests';
import { waysOf } from './ways';

export const REFUSING_HOOK = /^(global-)?hooks\/(pre-receive|update)\.lua$/;

export function verdictOn(site: GitanoSite, asked: Question): Verdict {
  const question = withName(asked);
  const { person, action } = question;
  const making = { name: 'create-repository' };
  const mustMake =
    asked.repository.toCome && asked.repository.creator === WHO && action.name !== making.name;
  if (mustMake && !verdictOn(site, { ...question, action: making }).allowed) return NO_REPOSITORY;

  const inquiry = new Inquiry(site, question);
  let first: Verdict | undefined;
  let hollow: Verdict | undefined;
  for (const way of action.way ? [action.way] : plainFirst(site, question)) {
    const verdict = inquiry.verdict(way);
    first ??= verdict;
    if (!verdict.allowed) continue;
    const doubt = hookOn(site, question, way);
    const allowed = {
      ...verdict,
      ...(way.words && !action.way && { way }),
      ...(doubt && { doubt }),
    };
    if (!way.isHollow) return allowed;
    hollow ??= allowed;
  }
  if (hollow) return hollow;
  if (!first) return NO_ACCOUNT;
  return person.name === BYPASS
    ? { ...first, doubt: `Gitano lets ${BYPASS} past every rule` }
    : first;
}

/** A plain push that is allowed needs no split of the files, which may be beyond the automata. */
function* plainFirst(site: GitanoSite, question: Question): Generator<Way> {
  if (isMove(question.action.name) && question.action.ref && !question.person.isPublic)
    yield PLAIN_WAY;
  yield* waysOf(site, question);
}

function hookOn(site: GitanoSite, question: Question, way: Way): string | undefined {
  if (!isMove(question.action.name) && !way.through?.move) return undefined;
  const files = placeOf(site, question, way).rules?.keys() ?? [];
  const own = [...files].find((path) => REFUSING_HOOK.test(path));
  return site.hooks[0] ?? (own && `${ADMIN_REF}:${own}`);
}

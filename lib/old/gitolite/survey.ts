// Asks Gitolite about everything that a visit could come to.
import { PUBLIC_READERS, type Visit } from './visits';
import type { Oracle, Question, Verdict } from '../../gitolite/engine/oracle';

export interface Surveyed {
  visit: Visit;
  question: Question;
  verdict: Verdict;
  /** False for a ref, or what a push holds, where the push is refused before that. */
  isReached: boolean;
}

/** The oracle must have compiled the conf. The same visits give the same questions, in the same order. */
export async function survey(oracle: Oracle, visits: Visit[]): Promise<Surveyed[]> {
  const asked = visits.flatMap((visit) =>
    questionsOf(visit).map((question) => ({ visit, question })),
  );
  const verdicts = await oracle.ask(asked.map(({ question }) => question));
  const mayStart = new Set<Visit>();
  const mayPush = new Set<Visit>();
  return asked.map(({ visit, question }, index) => {
    const verdict = verdicts[index] as Verdict;
    const { ref, perm } = question;
    const isVref = ref.startsWith('VREF/');
    const isReached = ref === 'any' || (isVref ? mayPush : mayStart).has(visit);
    if (isReached && verdict.allowed && !isVref && !['R', '^C'].includes(perm))
      (ref === 'any' ? mayStart : mayPush).add(visit);
    return { visit, question, verdict, isReached };
  });
}

/** In the order in which a push meets them. */
function questionsOf({ user, repository, creator, role, rules, refs }: Visit): Question[] {
  const ask = (perm: string, ref: string): Question => ({
    repository,
    user,
    perm,
    ref,
    creator,
    roles: role ? [`${role} ${user}`] : [],
  });
  if (PUBLIC_READERS.includes(user)) return [ask('R', 'any')];
  const has = (letter: string): boolean => rules.some(({ perm }) => perm.indexOf(letter) > 0);
  const perms = ['W', '+', ...['C', 'D'].filter(has), ...(has('M') ? ['WM'] : [])];
  const inOrder = refs.toSorted((a, b) => +a.startsWith('VREF/') - +b.startsWith('VREF/'));
  return [
    ...(creator === user ? [{ repository, user, perm: '^C', ref: 'any' }] : []),
    ask('R', 'any'),
    ask('W', 'any'),
    ...inOrder.flatMap((ref) =>
      // A tag is never fast-forwarded: it is only created, or else rewound.
      perms.map((perm) => ask(perm === 'W' && ref.startsWith('refs/tags/') ? 'C' : perm, ref)),
    ),
  ];
}

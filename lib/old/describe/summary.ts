// A few plain sentences about a feature's claims.
import { groupBy, inWords, unique } from '../../model/lists';
import { PUBLIC } from '../model';
import { ADMIN, type Claim } from './claims';
import { CLONE, START_A_PUSH } from './pushes';

const MOST_REASONS = 8;

export const listed = (names: string[], most = 6): string =>
  inWords(
    names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names,
  );

/** Such as "It can be read by ann and bob, and pushed to by ann. The public cannot read it." */
export function whoCan(claims: Claim[], it = 'It'): string {
  const those = (words: string): string =>
    listed(
      unique(
        claims.flatMap(({ person, attempt, verdict }) =>
          verdict.allowed && attempt.words === words && person.name !== ADMIN ? person.name : [],
        ),
      ),
    ) || 'nobody';
  const isPublic = claims.some(({ person, verdict }) => person.name === PUBLIC && verdict.allowed);
  return `${it} can be read by ${those(CLONE)}, and pushed to by ${those(START_A_PUSH)}. It is ${isPublic ? 'open' : 'shut'} to the public.`;
}

/** The words of the rules that decide these claims, as a list. */
export function reasonsFor(
  claims: Claim[],
  quote: (reason: string, allowed: boolean) => string,
): string[] {
  const decided = claims.filter(({ person, verdict }) => verdict.reason && person.name !== ADMIN);
  const reasons = groupBy(decided, ({ verdict }) => verdict.reason).map(([{ verdict }]) => verdict);
  if (reasons.length === 0) return [];
  const shown =
    reasons.length > MOST_REASONS * 2
      ? [...reasons.slice(0, MOST_REASONS), ...reasons.slice(-MOST_REASONS)]
      : reasons;
  return [
    'The rules say:',
    ...shown.map(({ reason = '', allowed }) => `- ${quote(reason, allowed)}`),
  ];
}

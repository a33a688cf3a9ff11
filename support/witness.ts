import { LaceError } from '../lace/error';
import { formatFacts, formatTrace, formatVerdict } from '../lace/format-trace';
import { ANONYMOUS, isTreeKey } from '../lace/gitano';
import type { Ruling } from './target';

/** Hears every question that a scenario puts to the sandbox's rules. On a live server it hears none. */
export class Witness {
  readonly rulings: Ruling[] = [];
  /** Those that settled an attempt, as opposed to those made in passing. */
  readonly decisive = new Set<Ruling>();

  /** The rule behind an attempt by `user`, which began when `since` rulings had been made. */
  explain(
    since: number,
    user: string | undefined,
    repository: string | undefined,
    allowed: boolean,
  ): { decidedBy?: string; trace?: string } {
    // git:// and cgit follow a ruling that was made when the repository last changed.
    const heard = this.rulings
      .slice(user === ANONYMOUS ? 0 : since)
      .filter(({ facts }) => (facts.as_user ?? facts.user) === user);
    const about = heard.filter(({ facts }) => facts.repository === repository);
    const candidates = (about.length > 0 ? about : heard).filter(
      ({ answer }) => (!(answer instanceof LaceError) && answer.effect === 'allow') === allowed,
    );
    const ruling =
      candidates.findLast(({ facts }) => facts.ref) ??
      candidates.findLast(({ facts }) => facts.operation !== 'write') ??
      candidates.at(-1);
    if (!ruling || ruling.answer instanceof LaceError) return {};
    this.decisive.add(ruling);
    const facts = Object.entries(ruling.facts).filter(
      ([key, value]) => value && !isTreeKey(key) && !key.startsWith('repository/'),
    );
    const decidedBy = formatVerdict(ruling.answer);
    return {
      decidedBy,
      trace: [decidedBy, formatFacts(Object.fromEntries(facts)), formatTrace(ruling.answer)].join(
        '\n\n',
      ),
    };
  }
}

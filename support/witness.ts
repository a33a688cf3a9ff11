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
    const isAbout = ({ facts }: Ruling): boolean => !repository || facts.repository === repository;
    const heard = this.rulings
      .slice(since)
      .filter((ruling) => (ruling.facts.as_user ?? ruling.facts.user) === user && isAbout(ruling));
    // git:// and cgit follow a ruling that was made when the repository last changed.
    if (heard.length === 0 && user === ANONYMOUS)
      heard.push(
        ...this.rulings
          .filter((ruling) => ruling.facts.source === 'git' && isAbout(ruling))
          .slice(-1),
      );
    const candidates = heard.filter(
      ({ answer }) => !(answer instanceof LaceError) && (answer.effect === 'allow') === allowed,
    );
    // A push is asked about as a whole first, and a listing asks about writing last.
    const ruling =
      candidates.findLast(({ facts }) => facts.operation !== 'write') ?? candidates.at(-1);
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

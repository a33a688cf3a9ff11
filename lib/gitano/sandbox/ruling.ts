import { LaceError, type Decision, type Facts } from '../lace';
import { formatFacts, formatTrace, formatVerdict } from '../lace/format-trace';
import { ANONYMOUS, isTreeKey, type Tree } from '../vocabulary';
import type { Ruling } from '../../sandbox/site-copy';

/** A question to Lace rules, with all that is needed to put it again. */
export class LaceRuling implements Ruling {
  readonly user: string;
  readonly repository: string;
  readonly isBasicWrite: boolean;
  readonly allowed: boolean | undefined;
  readonly rule?: Decision['rule'];
  readonly verdict: string;

  constructor(
    readonly facts: Facts,
    readonly site: Tree,
    readonly own: Tree,
    readonly answer: Decision | LaceError,
  ) {
    const user = String(facts.as_user ?? facts.user);
    this.user = user === ANONYMOUS ? 'anonymous' : user;
    this.repository = String(facts.repository);
    this.isBasicWrite = facts.operation === 'write';
    if (answer instanceof LaceError) {
      this.verdict = answer.message;
    } else {
      this.allowed = answer.effect === 'allow';
      this.rule = answer.rule;
      this.verdict = formatVerdict(answer);
    }
  }

  trace(): string {
    if (this.answer instanceof LaceError) return this.verdict;
    const facts = Object.entries(this.facts).filter(
      ([key, value]) => value && !isTreeKey(key) && !key.startsWith('repository/'),
    );
    return [this.verdict, formatFacts(Object.fromEntries(facts)), formatTrace(this.answer)].join(
      '\n\n',
    );
  }
}

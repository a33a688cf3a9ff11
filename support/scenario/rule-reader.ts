import { ADMIN_REF } from '../../lib/gitano/vocabulary';
import { Broken, quoting } from '../errors';
import type { Target } from '../run/target';
import { siteOf } from '../site-rules';
import { onlyReads, questionsIn } from '../site-rules/questions';
import type { Circumstances, Named, Question, SiteRules } from '../site-rules/site-rules';
import type { Ssh } from '../ssh/ssh';
import { CircumstanceReader } from './circumstances';
import type { Ledger } from './ledger';
import type { Names } from './names';
import { ADMIN, ANONYMOUS } from './people';

const CURE =
  'Name what the site has with "Given the site user", "group" or "repository", set ACL_EXACT_NAMES=1, or try these rules on a sandbox with ACL_RULESET.';

/** A question whose `user` is a person of the scenario. Its other names are the server's. */
type Asked = Question;

/**
 * Reads the site's rules for one scenario: to learn what they single out, and to stop a step whose
 * verdict would not be the one for the names as written.
 */
export class RuleReader {
  private readonly circumstances: CircumstanceReader;

  /** `admin` must not be watched, as its own commands would be checked without end. */
  constructor(
    private readonly target: Target,
    private readonly names: Names,
    private readonly ledger: Ledger,
    admin: Ssh,
  ) {
    this.circumstances = new CircumstanceReader(target, ledger, admin);
    // It overlaps the first steps. Whichever of them needs it reports a failure.
    if (names.suffix) siteOf(target).catch(() => undefined);
  }

  async named(who: string, repository: string): Promise<Named> {
    const [rules, question, circumstances] = await this.gather({
      user: who,
      operation: 'write',
      repository,
    });
    return rules.named(question, circumstances);
  }

  creatorOf(repository: string): string {
    return this.names.plain(this.circumstances.creators.get(repository) ?? ADMIN);
  }

  /** Throws Broken if a test name changes the verdict on any of these. */
  async checkTestNames(...questions: Asked[]): Promise<void> {
    if (!this.names.suffix) return;
    for (const question of questions) this.compare(...(await this.gather(question)));
  }

  /** Runs an ssh command, and checks the questions that it puts to the rules. */
  async checkCommand<T>(who: string, words: string[], run: () => Promise<T>): Promise<T> {
    const checked = this.checkTestNames(...questionsIn(who, words));
    const [command = '', repository = ''] = words;
    if (onlyReads(words) || command.startsWith('git-')) return both(run(), checked);
    // The check reads the state that the command is about to change.
    await checked;
    if (command === 'create' && who !== ADMIN)
      this.circumstances.creators.set(repository, this.ledger.real('user', who));
    return run().finally(() => this.circumstances.forget('settings'));
  }

  /** For the refs of a push that has just been made from `directory`. */
  async checkPush(
    pushed: Asked,
    directory: string,
    updates: Parameters<SiteRules['refFacts']>[1][],
  ): Promise<void> {
    if (this.names.suffix) {
      const [rules, question, circumstances] = await this.gather(pushed);
      for (const update of updates)
        this.compare(
          rules,
          { ...question, ...(await rules.refFacts(directory, update, circumstances)) },
          circumstances,
        );
    }
    if (updates.some(({ ref }) => ref === ADMIN_REF)) this.circumstances.forget('rules');
  }

  /** Throws Broken unless the rules answer the administrator's question about a user as they answer that user. */
  async checkAsking(asked: Asked): Promise<void> {
    const [rules, question, circumstances] = await this.gather(asked);
    const { admin } = await siteOf(this.target);
    const own = rules.predict(this.asWritten(question), this.asWritten(circumstances));
    const told = rules.predict({ ...question, as_user: admin }, circumstances);
    if (own.verdict === told.verdict) return;
    const headline = `The server's answer about ${asked.user} is not the one that ${asked.user} would get. Try these rules on a sandbox with ACL_RULESET.`;
    throw new Broken(
      quoting(headline, `for ${asked.user}: ${own.reason}`, `for the suite: ${told.reason}`),
    );
  }

  private compare(rules: SiteRules, question: Question, circumstances: Circumstances): void {
    const written = rules.predict(this.asWritten(question), this.asWritten(circumstances));
    const tested = rules.predict(question, circumstances);
    if (written.verdict === tested.verdict) return;
    const { user, operation, ref, repository } = question;
    throw new Broken(
      quoting(
        `A live server gets test names, and here they change the verdict. ${CURE}`,
        `asked: ${user}, ${operation}, ${ref ? `${ref} in ` : ''}${repository}`,
        `as written: ${written.reason}`,
        `with test names: ${tested.reason}`,
      ),
    );
  }

  private async gather(asked: Asked): Promise<[SiteRules, Question, Circumstances]> {
    const { rules, admin } = await siteOf(this.target);
    const real = (who: string): string =>
      who === ADMIN
        ? admin
        : who === ANONYMOUS || !this.ledger.stateOf('user', who)
          ? who
          : this.ledger.real('user', who);
    const question = {
      ...asked,
      // Under `as`, the user is named as the server knows them.
      ...(typeof asked.as_user === 'string'
        ? { as_user: real(asked.as_user) }
        : { user: real(asked.user) }),
    };
    return [rules, question, await this.circumstances.of(asked.repository, rules)];
  }

  private asWritten<T>(data: T): T {
    return JSON.parse(this.names.plain(JSON.stringify(data))) as T;
  }
}

/** Waits for both, so that nothing is left running. A failure of the command comes first. */
async function both<T>(command: Promise<T>, check: Promise<void>): Promise<T> {
  await Promise.allSettled([command, check]);
  const result = await command;
  await check;
  return result;
}

// Stops a step on a live server whose verdict would not be the one for the names as written.
import { sourceOf } from '../../lib/model/pattern';
import { isMove, type Question, type Verdict } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { Broken, quoting } from '../errors';
import type { ScenarioModel } from './model';
import type { Names } from './names';
import { ADMIN } from './people';
import { askedBy, byKind, onlyReads, type Asked } from './questions';

const CURE =
  'Name what the site has with "Given the site user", "group" or "repository", set ACL_EXACT_NAMES=1, or try these rules on a sandbox with ACL_RULESET.';

/** People are named as in steps here, and all else as on the server. */
export class RuleReader {
  /** If it is set, as by `mutate`, every question is added to it. */
  heard?: Question[];

  constructor(
    private readonly model: ScenarioModel,
    private readonly names: Names,
  ) {
    // It overlaps the first steps. Whichever of them needs it reports a failure.
    if (names.suffix) this.learnWords().catch(() => undefined);
  }

  /** Every command waits for the model too, so this is done before any user's name is in use. */
  private async learnWords(): Promise<void> {
    const patterns = (await this.model.site()).namePatterns().map((one) => sourceOf(one, ''));
    for (const word of patterns.join(' ').match(/\w+/g) ?? []) this.names.ruleWords.add(word);
  }

  /** Whether it has any use for a scenario's questions. */
  get isListening(): boolean {
    return this.names.suffix !== '' || this.heard !== undefined;
  }

  /** Throws Broken if a test name changes the verdict on any of these. */
  async checkTestNames(who: string, ...asked: Asked[]): Promise<void> {
    if (!this.isListening) return;
    for (const one of asked) await this.checkAny([await this.model.question(who, one)]);
  }

  /** Throws Broken if a test name changes whether any of these is allowed. */
  async checkAny(questions: Question[]): Promise<void> {
    const [first] = questions;
    if (this.heard) {
      const site = await this.model.site();
      this.heard.push(...questions.flatMap((one) => byKind(site, one)));
    }
    if (!this.names.suffix || !first) return;
    const site = await this.model.site();
    const asWritten = await Promise.all(questions.map((one) => this.model.asWritten(one)));
    const [written, tested] = await Promise.all([best(site, asWritten), best(site, questions)]);
    const gist = ({ allowed, doubt }: Verdict): string => this.names.plain(`${allowed} ${doubt}`);
    if (gist(written) === gist(tested)) return;
    const { person, repository, action } = first;
    throw new Broken(
      quoting(
        `A live server gets test names, and here they change the verdict. ${CURE}`,
        `asked: ${person.name}, ${action.name}, ${action.ref ? `${action.ref} in ` : ''}${repository.name}`,
        `as written: ${reasonOf(written)}`,
        `with test names: ${reasonOf(tested)}`,
      ),
    );
  }

  /** Runs an ssh command, and checks the questions that it puts to the rules. */
  async checkCommand<T>(who: string, words: string[], run: () => Promise<T>): Promise<T> {
    const self = this.model.nameOf(who);
    const checked = this.checkTestNames(who, ...askedBy(self, words));
    const [command = '', ...rest] = words[0] === 'as' ? words.slice(2) : words;
    if (onlyReads(words) || command.startsWith('git-')) return both(run(), checked);
    // The check reads the state that the command is about to change.
    await checked;
    if (command === 'create' && who !== ADMIN) this.model.creators.set(rest[0] ?? '', self);
    return run().finally(() => this.model.forget('settings'));
  }

  /** Throws Broken unless the rules answer the administrator's question about a user as they answer that user. */
  async checkAsking(user: string, asked: Asked, isUnderAs: boolean): Promise<void> {
    if (!isUnderAs) return this.checkTestNames(user, asked);
    const question = await this.model.question(user, asked);
    const plainly = { ...question, action: { ...question.action, way: { words: '' } } };
    const action = { ...question.action, way: { words: '', as: question.person.name } };
    const site = await this.model.site();
    const own = await best(site, [await this.model.asWritten(plainly)]);
    const told = await best(site, [
      { ...question, person: await this.model.person(ADMIN), action },
    ]);
    if (own.allowed === told.allowed) return;
    const headline = `The server's answer about ${user} is not the one that ${user} would get. Try these rules on a sandbox with ACL_RULESET.`;
    throw new Broken(
      quoting(headline, `for ${user}: ${reasonOf(own)}`, `for the suite: ${reasonOf(told)}`),
    );
  }
}

/** The verdict that comes nearest to allowing one of these. */
async function best(site: Site, questions: Question[]): Promise<Verdict> {
  const asked = questions.flatMap((one) => byKind(site, one));
  const verdicts = await site.ask(asked);
  const open = asked[verdicts.findIndex(({ allowed }) => allowed)];
  const hook = open && hookNaming(site, open);
  if (hook)
    return {
      allowed: true,
      decidedBy: 'the rules',
      doubt: `${hook}, which holds one of the names`,
    };
  return (
    verdicts.find(({ allowed }) => allowed) ??
    verdicts.find(({ doubt }) => doubt) ??
    verdicts[0] ?? { allowed: false, decidedBy: 'no rule' }
  );
}

/** What a Lua hook will do cannot be told, only that it spells out a name. */
function hookNaming({ files }: Site, { person, repository, action }: Question): string | undefined {
  if (!isMove(action.name)) return undefined;
  const quoted = [person.name, repository.name].flatMap((name) => [`"${name}"`, `'${name}'`]);
  return [...files].find(
    ([path, text]) => path.endsWith('.lua') && quoted.some((name) => text.includes(name)),
  )?.[0];
}

const reasonOf = ({ allowed, decidedBy, reason, doubt }: Verdict): string =>
  `${allowed ? 'allowed' : 'denied'} by ${decidedBy}${reason ? `  "${reason}"` : ''}${doubt ? `, up to ${doubt}` : ''}`;

/** Waits for both, so that nothing is left running. A failure of the command comes first. */
async function both<T>(command: Promise<T>, check: Promise<void>): Promise<T> {
  await Promise.allSettled([command, check]);
  const result = await command;
  await check;
  return result;
}

// Stops a step on a live server whose verdict would not be the one for the names as written.

import pMap from 'p-map';
import { MULTIMAIL } from '../../lib/gitano/vocabulary';
import { isMove } from '../../lib/model/action';
import { decisionOf } from '../../lib/model/checks';
import type { Step, Verdict } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { Broken, quoting } from '../errors';
import type { Target } from '../run/target';
import { ADMIN } from './actor';
import type { ScenarioModel } from './model';
import type { Names } from './names';
import { onlyReads, sentBy, type Sent } from './sent-commands';

const CURE =
  'Name what the site has with "Given the site user", "group" or "repository", set ACL_EXACT_NAMES=1, or try these rules on a sandbox with ACL_RULESET.';

/** People are named as in steps here, and all else as on the server. */
export class RuleReader {
  /** If it is set, as by `mutate`, every request that is sent is added to it. */
  heard?: Step[];

  constructor(
    private readonly target: Target,
    private readonly model: ScenarioModel,
    private readonly names: Names,
  ) {
    target.inAdvance(() => this.learnWords());
  }

  /** Whether it has any use for a scenario's requests. */
  get isListening(): boolean {
    return this.names.suffix !== '' || this.heard !== undefined;
  }

  /** Throws Broken if a test name changes the verdict on any of these. */
  async checkTestNames(who: string, ...all: Sent[]): Promise<void> {
    if (!this.isListening) return;
    for (const sent of all) {
      const step = await this.model.step(who, sent);
      this.heard?.push(step);
      if (this.names.suffix) this.compare(await this.target.model(), step);
    }
  }

  /** Runs an ssh command, and checks the request that it makes. */
  async checkCommand<T>(who: string, words: string[], run: () => Promise<T>): Promise<T> {
    const self = this.model.nameOf(who);
    const sent = sentBy(self, words);
    const checked = this.checkTestNames(who, ...(sent ? [sent] : []));
    if (onlyReads(words) || sent?.request.name === 'start-push') return waitForBoth(run(), checked);
    // The check reads the state that the command is about to change.
    await checked;
    const { request, repository, as } = sent ?? {};
    const made =
      request?.name === 'fork' ? request.to : request?.name === 'create-repository' && repository;
    if (made && who !== ADMIN) this.model.noteCreator(made, as ?? self);
    return run().finally(() =>
      this.model.facts.forget(request?.name === 'fork' ? 'rules' : 'settings'),
    );
  }

  /** Throws Broken unless the rules answer the administrator's question about a user as they answer that user. */
  async checkAsking(user: string, sent: Sent): Promise<void> {
    // Gitolite's `sudo` asks just what the user's own command would. Gitano's rules can see an `as`.
    if (!this.target.kind.hasRuledActing) return this.checkTestNames(user, sent);
    const site = await this.target.model();
    const step = await this.model.step(user, sent);
    const own = verdictOn(site, this.model.stepAsWritten(site, step));
    const told = verdictOn(site, await this.model.step(ADMIN, { ...sent, as: step.person.name }));
    if (own.allowed === told.allowed) return;
    const headline = `The server's answer about ${user} is not the one that ${user} would get. Try these rules on a sandbox with ACL_RULESET.`;
    throw new Broken(
      quoting(headline, `for ${user}: ${reasonOf(own)}`, `for the suite: ${reasonOf(told)}`),
    );
  }

  /** Throws Broken if a test name changes whether Gitano's rules let a repository send mail. */
  async checkMail(name: string): Promise<void> {
    if (!this.names.suffix) return;
    const [{ files }, { settings = {} }] = await Promise.all([
      this.target.model(),
      this.model.facts.repository(name),
    ]);
    const [written = '', tested = ''] = await pMap(
      [(text: string) => this.names.plain(text), String],
      async (spell) => {
        const config = Object.entries(settings).flatMap(([key, values]) =>
          values.map((value): [string, string] => [key, spell(value)]),
        );
        const request = {
          user: MULTIMAIL,
          operation: 'multimail',
          repository: spell(name),
          config,
        };
        return (await this.target.kind.engine().explain(files, request)).result.effect;
      },
    );
    if (written !== tested) throw changedByNames(`mail about ${name}`, written, tested);
  }

  private compare(site: Site, step: Step): void {
    const [written, tested] = [
      verdictOn(site, this.model.stepAsWritten(site, step)),
      verdictOn(site, step),
    ];
    const gist = ({ allowed, doubt }: Verdict): string => this.names.plain(`${allowed} ${doubt}`);
    if (gist(written) === gist(tested)) return;
    const { person, repository, request } = step;
    const asked = `${person.name}, ${request.name}, ${'ref' in request ? `${request.ref} in ` : ''}${repository.name}`;
    throw changedByNames(asked, reasonOf(written), reasonOf(tested));
  }

  /** Every command waits for the model too, so this is done before any user's name is in use. */
  private async learnWords(): Promise<void> {
    for (const [path, text] of (await this.target.model()).files)
      if (/^(conf|rules)\//.test(path))
        for (const word of text.match(/\w+/g) ?? []) this.names.ruleWords.add(word);
  }
}

const changedByNames = (asked: string, written: string, tested: string): Broken =>
  new Broken(
    quoting(
      `A live server gets test names, and here they change the verdict. ${CURE}`,
      `asked: ${asked}`,
      `as written: ${written}`,
      `with test names: ${tested}`,
    ),
  );

function verdictOn(site: Site, step: Step): Verdict {
  const { verdict } = decisionOf(site.checks(step));
  const hook = verdict.allowed && hookNaming(site, step);
  return hook ? { ...verdict, doubt: `${hook}, which holds one of the names` } : verdict;
}

/** What a Lua hook will do cannot be told, only that it spells out a name. */
function hookNaming({ files }: Site, { person, repository, request }: Step): string | undefined {
  if (!isMove(request.name)) return undefined;
  const quoted = [person.name, repository.name].flatMap((name) => [`"${name}"`, `'${name}'`]);
  return [...files].find(
    ([path, text]) => path.endsWith('.lua') && quoted.some((name) => text.includes(name)),
  )?.[0];
}

const reasonOf = ({ allowed, decidedBy, reason, doubt }: Verdict): string =>
  `${allowed ? 'allowed' : 'denied'} by ${decidedBy}${reason ? `  "${reason}"` : ''}${doubt ? `, up to ${doubt}` : ''}`;

/** Leaves nothing running. A failure of the command comes first. */
async function waitForBoth<T>(command: Promise<T>, check: Promise<void>): Promise<T> {
  await Promise.allSettled([command, check]);
  const result = await command;
  await check;
  return result;
}

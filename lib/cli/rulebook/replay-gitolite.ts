// Puts scenarios' questions to a changed conf, through Gitolite.
import type { Files } from '../../gitolite/conf/statements';
import { SiteConf } from '../../old/gitolite/site-conf';
import { PUBLIC_READERS } from '../../old/gitolite/visits';
import type { Question as Access } from '../../gitolite/engine/oracle';
import type { Answer, Question, Rulebook } from './rulebook';
import type { SharedOracle } from './shared-oracle';

export interface Asked {
  question: Access;
  /** What the scenario had put at the end of the conf's files. */
  added: [path: string, text: string][];
}

/** `otherDoor` is the answer for the other of git:// and the web, where the question is about one. */
type Answers = Map<Question<Asked>, Answer & { otherDoor?: boolean }>;

export function replayer(tree: Files, oracle: SharedOracle): Rulebook<Asked>['replay'] {
  const original: Answers = new Map();

  async function ask(files: Files, questions: Question<Asked>[], answers: Answers): Promise<void> {
    if (questions.length === 0) return;
    const pairs = questions.map(({ asked: { question } }) => {
      const others = PUBLIC_READERS.filter((user) => user !== question.user);
      return others.length === 1 ? [question, { ...question, user: others.join() }] : [question];
    });
    const verdicts = (await oracle.with(files, (one) => one.ask(pairs.flat()))).reverse();
    for (const [index, question] of questions.entries()) {
      const [own, other] = pairs[index]?.map(() => verdicts.pop()) ?? [];
      if (own)
        answers.set(question, {
          allowed: own.allowed,
          reason: own.said,
          otherDoor: other?.allowed,
        });
    }
  }

  return async (changed, questions) => {
    const answers: Answers = new Map();
    const mayMeetVref = new Set<Question<Asked>>();
    const byConf = new Map<string, Question<Asked>[]>();
    for (const question of questions) {
      const key = JSON.stringify([question.asked.added, question.edited]);
      if (!byConf.get(key)?.push(question)) byConf.set(key, [question]);
    }
    for (const some of byConf.values()) {
      const [before, after] = [tree, changed].map(
        (files) => new SiteConf(asItStood(files, some[0])),
      ) as [SiteConf, SiteConf];
      await ask(
        before.files,
        some.filter((question) => !original.has(question)),
        original,
      );
      await ask(
        after.files,
        some.filter(({ asked }) => mayDiffer(before, after, asked.question)),
        answers,
      );
      // Gitolite asks about a VREF only if some rule gives it to the pusher, so a new one was never heard.
      for (const one of some) {
        const { question } = one.asked;
        if (question.ref.startsWith('refs/') && mayDiffer(before, after, question, /VREF\//))
          mayMeetVref.add(one);
      }
    }
    return (question) => {
      const was = original.get(question) as Answer & { otherDoor?: boolean };
      const now = answers.get(question) ?? was;
      // A ruling about the public does not say which door was tried, which matters once they differ.
      const hasChanged = now.allowed !== was.allowed || now.otherDoor !== was.otherDoor;
      const isOfDoor = hasChanged && now.otherDoor === !now.allowed;
      return { ...now, isInDoubt: isOfDoor || (now.allowed && mayMeetVref.has(question)) };
    };
  };
}

function asItStood(files: Files, question?: Question<Asked>): Files {
  const added = question?.asked.added.map(
    ([path, text]) => [path, (files.get(path) ?? '') + text] as const,
  );
  return new Map([...files, ...(added ?? []), ...(question?.edited ?? [])]);
}

function mayDiffer(
  before: SiteConf,
  after: SiteConf,
  { repository, user, creator }: Access,
  among = /./,
): boolean {
  const [one, other] = [before, after].map((conf) =>
    conf
      .linesFor(repository, repository.replace(creator || user, 'CREATOR'))
      .lines.map(({ text }) => text)
      .filter((text) => among.test(text))
      .join('\n'),
  );
  return one !== other || before.hasTemplates;
}

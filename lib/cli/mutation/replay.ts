// Puts the questions of earlier runs to a mutant, with no git and no network.
import type { Answer, Question, Rulebook } from '../rulebook/rulebook';
import type { Attempted, Heard, Job, Outcome } from '../scenario-pool/messages';
import type { Recording } from '../scenario-pool/pool';

/** A scenario that a mutant could make fail. */
export interface Suspect {
  recording: Recording;
  /** A verdict in it changes, as opposed to the wording of a refusal, or something unknown. */
  isVerdict: boolean;
  /** The attempts that the mutant leaves alone, and that can be left out. */
  known: NonNullable<Job['known']>;
}

/** What a mutant makes of the runs so far. */
export interface Forecast {
  /** Whether the mutant answers all that a run asked as it was answered then, so that it would go the same way. */
  repeats(run: Outcome): boolean;
  /** Likeliest to fail soonest first. Throws InvalidRules. */
  suspects(): Suspect[];
}

/** A question asked in passing, such as by `ls`, rarely fails its scenario. */
const IN_PASSING = 1e6;

export class Replay {
  private readonly questions = new Map<string, Question>();

  constructor(
    private readonly rulebook: Rulebook,
    private readonly recordings: Recording[],
  ) {
    for (const recording of recordings) this.learn(recording);
  }

  /** Makes equal questions one object, so that a mutant answers each only once. */
  learn({ heard }: Outcome): void {
    for (const one of heard.filter(({ answer }) => answer)) {
      const key = JSON.stringify(one.question);
      one.question = this.questions.get(key) ?? one.question;
      this.questions.set(key, one.question);
    }
  }

  /** Without a mutation, for the original rules. Throws InvalidRules. */
  async forecast(mutation?: Job['mutation']): Promise<Forecast> {
    const { rulebook, recordings } = this;
    const askable = new Set(
      [...this.questions.values()].filter(({ edited }) =>
        edited.every(([path]) => path !== mutation?.file),
      ),
    );
    const site = new Map(rulebook.tree);
    if (mutation) site.set(mutation.file, mutation.text);
    const ask = await rulebook.replay(site, [...askable]);
    const answers = new Map<Question, Answer>();

    function change({ question, answer, attempt = -1 }: Heard, attempts: Attempted[]): Change {
      if (!answer || !askable.has(question)) return 'other';
      const now = answers.get(question) ?? ask(question);
      answers.set(question, now);
      if (now.allowed !== answer.allowed) return 'verdict';
      const isRead = !now.allowed && attempts[attempt]?.worded;
      return now.isInDoubt || (isRead && now.reason !== answer.reason) ? 'other' : undefined;
    }

    return {
      repeats: ({ heard, attempts }) => !heard.findLast((one) => change(one, attempts)),
      suspects: () =>
        recordings
          .flatMap(
            (recording) => suspect(recording, (one) => change(one, recording.attempts)) ?? [],
          )
          .sort((a, b) => a.cost - b.cost),
    };
  }
}

type Change = 'verdict' | 'other' | undefined;

function suspect(
  recording: Recording,
  change: (heard: Heard) => Change,
): (Suspect & { cost: number }) | undefined {
  const { heard, attempts } = recording;
  const changed = heard.filter(change);
  if (changed.length === 0) return undefined;
  const touched = new Set(changed.map(({ attempt }) => attempt));
  const known: Suspect['known'] = {};
  for (const [index, { outcome, said, standsAlone, worded }] of attempts.entries())
    if (standsAlone && !worded && !touched.has(index)) known[index] = { outcome, said };
  const verdicts = changed.filter((one) => change(one) === 'verdict');
  const likely = verdicts.find(({ examined, answer }) => examined ?? answer?.allowed);
  const before = heard.slice(0, likely && heard.indexOf(likely));
  const cost = before.filter(({ attempt = -1 }) => !known[attempt]).length;
  return {
    recording,
    isVerdict: verdicts.length > 0,
    known,
    cost: cost + (likely ? 0 : IN_PASSING),
  };
}

// Puts the questions of earlier runs to a mutant, to tell which scenarios could notice it.
import { cached } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { isMove, PLAIN_WAY, type Question } from '../../model/question';
import type { Site } from '../../model/site';
import { keyOf } from '../scenario-pool/messages';
import type { Recording } from '../scenario-pool/pool';

export interface Answer {
  verdict: 'allowed' | 'hollow' | 'refused';
  words?: string;
}

export interface Suspect {
  recording: Recording;
  changed: Question[];
  /** How many questions come before the first of those. */
  soonest: number;
}

export class Forecast {
  /** Each question once, however many scenarios ask it. */
  private readonly questions: Question[] = [];
  private readonly asked: { recording: Recording; indexes: number[] }[];
  private before?: Promise<Answer[]>;

  constructor(
    private readonly original: Site,
    recordings: Recording[],
    shape: (question: Question) => Question,
  ) {
    const known = new Map<string, number>();
    const indexOf = (question: Question): number =>
      cached(known, keyOf(question), () => this.questions.push(question) - 1);
    this.asked = recordings.map((recording) => ({
      recording,
      indexes: recording.questions.map(shape).map(indexOf),
    }));
  }

  /** The scenarios in which a verdict changes, and those in which a refusal's words do. */
  async suspects(mutant: Site): Promise<Record<'byVerdict' | 'byWords', Suspect[]>> {
    const before = await (this.before ??= answersOf(this.original, this.questions));
    const after = await answersOf(mutant, this.questions);
    const changing = (part: keyof Answer): Suspect[] =>
      this.asked.flatMap(({ recording, indexes }) => {
        const changed = indexes.filter((at) => before[at]?.[part] !== after[at]?.[part]);
        const soonest = indexes.indexOf(changed[0] ?? -1);
        return soonest < 0
          ? []
          : { recording, changed: changed.map((at) => this.questions[at] as Question), soonest };
      });
    return {
      byVerdict: changing('verdict'),
      byWords: changing('words').filter(({ recording }) => recording.readsWords),
    };
  }
}

/** The public has no command, so the site must say which ways it has. */
export function plainest(question: Question): Question {
  const { person, action } = question;
  const plain = isMove(action.name) ? PLAIN_WAY : person.isPublic ? undefined : { words: '' };
  return { ...question, action: { ...action, way: action.way ?? plain } };
}

/** None, where they cannot be worked out. */
export async function answersOf(site: Site, questions: Question[]): Promise<Answer[]> {
  try {
    return (await site.ask(questions)).map(({ allowed, way, reason }) =>
      allowed
        ? { verdict: way?.isHollow ? 'hollow' : 'allowed' }
        : { verdict: 'refused', words: reason },
    );
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return [];
    throw error;
  }
}

/** As far as this scenario can tell. */
export const isSame = (some: Answer[], others: Answer[], { readsWords }: Recording): boolean =>
  some.length === others.length &&
  some.every(
    ({ verdict, words }, at) =>
      verdict === others[at]?.verdict && (!readsWords || words === others[at].words),
  );

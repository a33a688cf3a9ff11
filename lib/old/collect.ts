// Asks a rulebook about its whole site, once for each kind of person in each kind of repository.
import { cached } from '../model/lists';
import type { Access, Action, Person, Question, Repository, Rulebook, Verdict } from './model';

export async function collect<R extends Repository, A extends Action>(
  book: Rulebook<R, A>,
): Promise<Access> {
  const { people, notes } = book;
  const questions: Question<R, A>[] = [];
  /** Each row, with where its questions begin. It is filled in once they are all answered. */
  const rowsByShape = new Map<string, Map<string, { row: Verdict[]; at: number; count: number }>>();

  const repositories = book.repositories.map((repository) => {
    const actions = book.actionsOn(repository);
    const { shape, sets } = book.likeness(repository);
    const { rowOf, kinds } = partition(people.length, sets);
    const known = cached(rowsByShape, shape, () => new Map<string, never>());
    const rows = kinds.map(
      ({ first, marks }) =>
        cached(known, marks, () => {
          const [person, at] = [people[first] as Person, questions.length];
          for (const action of actions) questions.push({ person, repository, action });
          return { row: [], at, count: actions.length };
        }).row,
    );
    const { name, example, given } = repository;
    return { name, example, given, actions, rows, rowOf };
  });

  const verdicts = await book.ask(questions);
  for (const known of rowsByShape.values())
    for (const { row, at, count } of known.values()) row.push(...verdicts.slice(at, at + count));
  return { people, repositories, notes };
}

/** Sorts people into kinds, by which of the sets they are in. */
function partition(
  size: number,
  sets: number[][],
): { rowOf: ArrayLike<number>; kinds: { first: number; marks: string }[] } {
  const kindOf = new Uint32Array(size);
  const marks = [''];
  sets.forEach((set, mark) => {
    const splitFrom: number[] = [];
    for (const person of set) {
      const kind = kindOf[person] as number;
      kindOf[person] = splitFrom[kind] ??= marks.push(`${marks[kind]} ${mark}`) - 1;
    }
  });
  // A split may have left a kind with nobody in it.
  const kinds: { first: number; marks: string }[] = [];
  const numbers: number[] = [];
  const rowOf = size > 0xffff ? kindOf : new Uint16Array(size);
  for (let first = 0; first < size; first++) {
    const kind = kindOf[first] as number;
    rowOf[first] = numbers[kind] ??= kinds.push({ first, marks: marks[kind] as string }) - 1;
  }
  return { rowOf, kinds };
}

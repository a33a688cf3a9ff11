// Keeps to the one user or repository that was asked for.
import { didYouMean } from '../model/suggest';
import type { Rulebook } from './model';

export interface Choice {
  user?: string;
  repository?: string;
}

/** Throws if there is no such thing, since an empty answer would read as "nobody". */
export function chosen<T extends { name: string }>(all: T[], kind: string, wanted?: string): T[] {
  const found = all.filter(({ name }) => name === (wanted ?? name));
  if (found.length > 0 || wanted === undefined) return found;
  const hint = didYouMean(
    wanted,
    all.map(({ name }) => name),
  );
  throw new Error(`The site has no ${kind} called ${wanted}${hint || '.'}`);
}

export function narrowed(book: Rulebook, { user, repository }: Choice): Rulebook {
  const repositories = chosen(book.repositories, 'repository', repository);
  if (user === undefined) return { ...book, repositories };
  const people = chosen(book.people, 'user', user);
  const index = book.people.findIndex(({ name }) => name === user);
  const likeness: Rulebook['likeness'] = (one) => {
    const { shape, sets } = book.likeness(one);
    return { shape, sets: sets.map((set) => (set.includes(index) ? [0] : [])) };
  };
  return { ...book, people, repositories, likeness };
}

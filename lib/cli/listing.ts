// What `access` shows of a site.
import type { Choice } from '../model/compare';
import { THE_PUBLIC, type Repository } from '../model/question';
import type { Site } from '../model/site';
import { didYouMean } from '../model/suggest';
import type { Access, RepositoryAccess } from '../model/survey';
import { repositoriesToCome, surveyAround } from '../model/survey-site';

export interface Listing extends Access {
  notes: string[];
}

/** Throws if there is no such thing, since an empty answer would read as "nobody". */
export function chosen<T extends { name: string }>(all: T[], noun: string, wanted?: string): T[] {
  const found = all.filter(({ name }) => name === (wanted ?? name));
  if (found.length > 0 || wanted === undefined) return found;
  throw new Error(lacking(all, noun, wanted));
}

function lacking(all: { name: string }[], noun: string, wanted: string): string {
  const names = all.map(({ name }) => name);
  return `The site has no ${noun} called ${wanted}${didYouMean(wanted, names) || '.'}`;
}

/** With `real`, the server's own repositories, none to come are shown. */
export async function listingOf(
  site: Site,
  { user, repository }: Choice = {},
  real?: Repository[],
): Promise<Listing> {
  const beyond = new Set<string>();
  const everyone = [...site.people, THE_PUBLIC, ...(site.people[0] ? [] : site.peopleToCome())];
  const people = chosen(everyone, 'user', user);
  const known = (real ?? site.repositories).filter(({ name }) => name === (repository ?? name));
  const isAll = real !== undefined || (repository !== undefined && known.length > 0);
  const toCome = isAll ? [] : await repositoriesToCome([site], beyond, repository);
  const all = await surveyAround([site], { people, repositories: [...known, ...toCome] }, beyond);
  const repositories = all.repositories.filter(
    (one) => !one.repository.toCome || repository !== undefined || isOpen(one),
  );
  const notes = [...(await notesOnName(site, repository)), ...beyond, ...site.notes];
  return { people, repositories, notes };
}

const isOpen = ({ rows }: RepositoryAccess): boolean =>
  rows.some(({ verdicts }) => verdicts[0]?.some(({ allowed }) => allowed));

/** For a repository that the checkout does not name. Throws if no rule would let anyone into one of that name. */
export async function notesOnName(site: Site, name?: string): Promise<string[]> {
  const names = site.repositories.map((one) => one.name);
  if (name === undefined || names.includes(name)) return [];
  const beyond = new Set<string>();
  const scope = {
    people: [...site.people, ...site.peopleToCome(), THE_PUBLIC],
    repositories: await repositoriesToCome([site], beyond, name),
    verbs: [{ name: 'read' }, { name: 'start-push' }],
  };
  if (!(await surveyAround([site], scope, beyond)).repositories.some(isOpen) && beyond.size === 0)
    throw new Error(lacking(site.repositories, 'repository', name));
  return [
    `The checkout does not name ${name}${didYouMean(name, names) || '.'} This is what the rules give if the server has it.`,
  ];
}

// Compares two checkouts: by asking both about everyone, and then by proof.
import { keyHolder, readConf } from '../gitolite/conf/statements';
import type { Tree } from '../gitano/vocabulary';
import { accessOf, type Checkout } from './checkout';
import { changesBetween, type Change } from './compare';
import { proveGitano } from './gitano/proof';
import type { GitanoRepository } from './gitano/requests';
import { unique } from '../model/lists';
import type { Access, Person } from './model';

export interface Difference {
  people: Person[];
  changes: Change[];
  /** No request at all gets another verdict. */
  provedSame: boolean;
  compared: { people: number; repositories: number };
  notes: string[];
}

export async function differenceOf(
  old: Checkout,
  fresh: Checkout,
  real?: GitanoRepository[],
): Promise<Difference> {
  if (old.kind !== fresh.kind)
    throw new Error(
      `One side is a ${old.kind} site and the other a ${fresh.kind} site, so they cannot be compared.`,
    );
  const [before, after] = (await accessOf([old, fresh], { unborn: true }, real)) as [
    Access,
    Access,
  ];
  const people = [...after.people];
  const changes = changesBetween(before, after);
  const edited = unique([...old.files.keys(), ...fresh.files.keys()]).filter(
    (path) => old.files.get(path) !== fresh.files.get(path),
  );

  let provedSame = changes.length === 0;
  if (old.kind === 'gitano') {
    const { isSame, missed } = proveGitano(old.files, fresh.files, changes);
    provedSame &&= isSame;
    for (const { person, ...change } of missed)
      changes.push({ ...change, people: [people.push(person) - 1] });
  } else {
    provedSame &&= meaningOf(old.files) === meaningOf(fresh.files);
  }
  const hooks = edited.filter((path) => path.startsWith('global-hooks/'));
  const keys = edited.filter((path) => /^users\/.*\.key$/.test(path) || keyHolder(path));
  return {
    people,
    changes,
    provedSame: provedSame && hooks.length + keys.length === 0,
    compared: { people: after.people.length, repositories: after.repositories.length },
    notes: [
      ...(keys.length > 0
        ? [`Whoever holds a key has its user's access, and these changed: ${keys.join(', ')}.`]
        : []),
      ...(hooks.length > 0
        ? [`These Lua hooks changed, and were not run: ${hooks.join(', ')}.`]
        : []),
      ...(old.kind === 'gitolite' ? after.notes.filter((note) => note.includes('VREF/')) : []),
    ],
  };
}

/** A conf without its comments and layout. */
function meaningOf(files: Tree): string {
  const templates = [...files.values()].filter((text) => text.includes('=begin template-data'));
  const lines = readConf(files).filter(({ kind }) => kind !== 'include');
  return JSON.stringify([templates, lines.map(({ text, subconf }) => [text, subconf])]);
}

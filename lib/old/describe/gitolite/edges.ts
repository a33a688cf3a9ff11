// Claims at the edges of a conf's refexes: refs and files whose names are nearly those that it has.
import type { GitoliteRepository } from '../../gitolite/repository';
import { CHANGE_FILE, filesFor, refsFor, type Sample } from '../../gitolite/subjects';
import { unique, uniqueBy } from '../../../model/lists';
import { MOVES, WHO } from '../../model';
import { BRANCH, isRef, MASTER, TAG } from '../../refs';
import { lookAlikes } from '../../samples';
import type { Claim } from '../claims';
import { changingFile } from '../pushes';
import { moving, type GitoliteSite, type Member, type Try } from './site';

const allowed = (claim?: Claim): boolean | undefined => claim?.verdict.allowed;

/** Below a folder that a refex names, one name is as good as another. */
const nearly = ({ text, name }: Sample): string[] =>
  unique([...lookAlikes(text, name, ''), name.replace(WHO, 'another')]).filter(
    (other) =>
      other !== name &&
      !(text.endsWith('/') && other.startsWith(text)) &&
      !other.includes(`${WHO}2`),
  );

/** For each look-alike, one move in which it matters whether the refex takes it in. */
export async function nearRefs(
  site: GitoliteSite,
  repository: GitoliteRepository,
  refexes: string[],
  people: Member[],
): Promise<Claim[]> {
  const claims: Claim[] = [];
  for (const sample of refexes.flatMap(refsFor).filter(({ name }) => isRef(name))) {
    for (const ref of nearly(sample).filter(isRef)) {
      const refs = [ref, sample.name, ref.startsWith('refs/tags/') ? TAG : BRANCH];
      const moves = MOVES.filter((move) => site.gitAllows(repository, move, ref));
      const all = (
        await site.rows(
          people,
          repository,
          moves.flatMap((move) => refs.map((one) => moving(move, one))),
        )
      ).flat();
      const differs = (at: number): boolean => allowed(all[at + 1]) !== allowed(all[at + 2]);
      claims.push(...all.filter((_, at) => at % refs.length === 0 && differs(at)).slice(0, 1));
    }
  }
  return uniqueBy(claims, ({ person, attempt }) => person.name + attempt.words);
}

/** Each file that the rules name is changed by one person of each kind, on a branch that is open to them. */
export async function changesOfFiles(
  site: GitoliteSite,
  repository: GitoliteRepository,
  refexes: string[],
  people: Member[],
): Promise<Claim[]> {
  const files = refexes.flatMap(filesFor);
  const named = refexes.flatMap(refsFor).map(({ name }) => name);
  const branches = unique([BRANCH, MASTER, ...named]).filter(
    (ref) => isRef(ref) && ref.startsWith('refs/heads/'),
  );
  const claims: Claim[] = [];
  for (const person of files.length > 0 ? people : []) {
    const [row = []] = await site.rows(
      [person],
      repository,
      branches.map((ref) => moving('fast-forward', ref)),
    );
    const branch = branches.find((_, at) => allowed(row[at]))?.slice('refs/heads/'.length) ?? '';
    const changing = (target: string): Try => ({
      ...changingFile(target, branch),
      action: { name: CHANGE_FILE, target },
      onlySandbox: true,
    });
    for (const file of branch ? files : []) {
      const [own = []] = await site.rows(
        [person],
        repository,
        [file.name, ...(file.text ? nearly(file).slice(0, 1) : [])].map(changing),
      );
      // A look-alike tells nothing of someone whom no rule is about.
      claims.push(...own.slice(0, own.some(({ verdict }) => verdict.reason) ? 2 : 1));
    }
  }
  return uniqueBy(
    claims,
    ({ attempt, verdict }) => `${(attempt as Try).action.target} ${verdict.decidedBy}`,
  );
}

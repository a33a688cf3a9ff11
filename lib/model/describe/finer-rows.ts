// A row says who can do something in some way. These further rows show where one way is shut to them.
import { groupBy, unique } from '../lists';
import { isMove, PLAIN_COMMIT, type Shape } from '../question';
import type { Site } from '../site';
import type { Cast } from './cast';
import { answersTo, ask, whoCan, type Answer } from './rights';

const CHANGE_FILE = { name: 'change-file', subject: 'path' } as const;
const PLAIN_REF = /^[\w/.<>+-]+$/;

/** Where someone needs a signature or an annotated tag for a move, who can make it with neither. */
export async function askPlainly(site: Site, cast: Cast, answers: Answer[]): Promise<Answer[]> {
  const isSpecial = ({ type, annotated, signed }: Shape = {}): unknown =>
    type ?? annotated ?? signed;
  const some = answers.filter(
    ({ deed, verdicts }) =>
      isMove(deed.name) && verdicts.some((one) => [one?.way?.from, one?.way?.to].some(isSpecial)),
  );
  const rows = groupBy(some, ({ deed }) => deed).flatMap((same) => {
    const deed = { ...same[0].deed, value: PLAIN_COMMIT };
    return same.map(({ action }) => ({ deed, actions: [{ ...action, value: PLAIN_COMMIT }] }));
  });
  const usual = new Map(
    some.map((one) => [`${one.deed.name} ${one.action.ref}`, whoCan(one).join()]),
  );
  return (await answersTo(site, cast, rows)).filter(
    (one) => whoCan(one).join() !== usual.get(`${one.deed.name} ${one.action.ref}`),
  );
}

/** Where someone who can push to a kind of ref may not change some file on it, who can change which on one such ref. */
export async function askOnEachRef(site: Site, cast: Cast, answers: Answer[]): Promise<Answer[]> {
  const looksAtFiles = cast.seats.some(
    ({ person, repository }) => site.patterns(person, repository, 'path').length > 0,
  );
  if (!looksAtFiles) return [];
  const anywhere = answers.filter(({ deed }) => deed.name === CHANGE_FILE.name).map(whoCan);
  const refs = unique(answers.flatMap(({ action }) => action.ref ?? []));
  const found: Answer[] = [];
  for (const value of refs.filter((ref) => PLAIN_REF.test(ref))) {
    const here = await ask(site, cast, [{ ...CHANGE_FILE, value }]);
    const files = here.map(whoCan);
    const isNews = (seat: number): boolean =>
      files.some((can) => can[seat]) &&
      files.some((can, file) => can[seat] === false && anywhere[file]?.[seat] !== false);
    if (cast.seats.some((_, seat) => isNews(seat))) found.push(...here);
  }
  return found;
}

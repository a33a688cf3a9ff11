// What one ref of a push can hold: each kind of object, and each set of changed files.
import type { Kind } from '../../model/kinds';
import { inWords, uniqueBy } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { PLAIN_FILE, type Move, type Shape, type Way } from '../../model/question';
import { keysOf, tryMatch } from '../lace/match';
import type { Match } from '../lace/syntax';
import { adding, type Inquiry } from './inquiry';
import { OBJECT_KEYS } from './requests';
import type { Open } from './ruleset';
import { involves, kindsOf, VARIABLES } from '../variables';

/** For one move on one ref, so many sets of files may differ to the rules. */
export const MOST_COMMITS = 2000;

/** What a commit does to one file. One that it keeps was there before. */
export interface Edit {
  how: 'add' | 'edit' | 'remove' | 'rename' | 'keep';
  path: string;
  to?: string;
}

export interface Push {
  move: Move;
  ref: string;
  /** The files that the ref is known to hold. */
  held: string[];
  /** One of these must be among the commit's edits, given the open matches. By default, any. */
  needs?: (matches: Match[]) => Edit[];
}

export function* pushWays(inquiry: Inquiry, way: Way, push: Push): Generator<Way> {
  const { rules } = inquiry.checks(way).at(-1) ?? {};
  const isLookedInto = rules?.looksAt(OBJECT_KEYS) || rules?.looksAt(VARIABLES.path.keys);
  const open = isLookedInto ? inquiry.open(way) : { matches: [], helpful: [] };
  for (const object of objectWays(inquiry, way, push, open))
    yield* fileWays(inquiry, object, push, open.matches.length > 0);
}

const OBJECTS: [string, Shape][] = [
  ['a signed commit', { signed: true }],
  ['an annotated tag', { annotated: true }],
  ['a signed tag', { signed: true, annotated: true }],
  ...(['tree', 'blob'] as const).flatMap((type): [string, Shape][] => [
    [`a ${type}`, { type }],
    [`a tag of a ${type}`, { type, annotated: true }],
    [`a signed tag of a ${type}`, { type, annotated: true, signed: true }],
  ]),
];

function objectWays(
  inquiry: Inquiry,
  way: Way,
  { move, ref, needs }: Push,
  open: Pick<Open, 'matches' | 'helpful'>,
): Way[] {
  const named = open.helpful.find(
    ({ key, value }) => /^(old|new).*sha$/.test(key) && /[1-9a-f]{3}|\$\{/.test(value),
  );
  if (named) {
    const { file, line } = named.words.key;
    throw new CannotBeWorkedOut(`${file}:${line} lets a push through by the id of its object`);
  }
  // A branch can hold only a commit, and only commits have ancestors.
  const isCommitOnly = ref.startsWith('refs/heads/') || needs;
  const objects = OBJECTS.filter(([, { type, annotated }]) =>
    isCommitOnly ? !type && !annotated : !type || move !== 'fast-forward',
  );
  const news = [['', {}] as [string, Shape], ...(move === 'delete' ? [] : objects)].map(
    ([words, to]) => adding(way, { words: words && `as ${words}`, to }),
  );
  const matches = open.matches.filter((match) => involves(match, OBJECT_KEYS));
  const olds = (move === 'create' || matches.length === 0 ? [] : objects).flatMap(([words, from]) =>
    news.map((one) => adding(one, { words: `where it held ${words}`, from })),
  );
  const ways = inquiry.distinct([...news, ...olds], matches);
  // Half of all tags are annotated, so that is tried whatever the rules look at.
  const annotated = ref.startsWith('refs/tags/') && news.find(({ to }) => to?.annotated);
  return annotated && !ways.includes(annotated) ? [...ways, annotated] : ways;
}

/**
 * A match on a list of files holds if it does for any file, so a commit's edits add up. Each edit is
 * tried alone, and a refused commit is tried again with each edit that makes a helpful match hold.
 */
function* fileWays(inquiry: Inquiry, way: Way, push: Push, isOpen: boolean): Generator<Way> {
  const { move, held, needs } = push;
  const open = isOpen ? inquiry.open(way, VARIABLES.path.keys) : undefined;
  const matches = open?.matches.filter((match) => involves(match, VARIABLES.path.keys)) ?? [];
  if (!open || matches.length === 0) {
    const [edit] = needs?.([]) ?? [];
    if (edit) yield withEdits(way, [edit], push);
    else yield { ...way, to: move === 'delete' ? {} : { ...way.to, change: [PLAIN_FILE] } };
    return;
  }

  const kinds = kindsOf(VARIABLES.path, matches, inquiry.facts(way));
  const choices = editsOf(move, matches, kinds, held);
  const marksOf = (edits: Edit[]): boolean[] => {
    const facts = inquiry.facts(withEdits(way, edits, push));
    return [changesFiles(edits), ...matches.map((match) => tryMatch(match, facts) === true)];
  };
  const helps = [true, ...matches.map((match) => open.helpful.includes(match))];
  const plain: Edit = { how: move === 'delete' ? 'keep' : 'add', path: PLAIN_FILE };
  const starts = needs?.(matches).map((edit) => [edit]) ?? [
    [plain],
    ...choices.map((some) => some.slice(0, 1)),
    [],
  ];
  const firsts = starts.map((edits) => ({ edits, marks: marksOf(edits) }));
  const commits = new Map(
    uniqueBy(firsts, ({ marks }) => marks.join()).map((one) => [one.marks.join(), one]),
  );
  for (const { edits, marks } of commits.values()) {
    if (commits.size > MOST_COMMITS)
      throw new CannotBeWorkedOut(
        `the rules tell more than ${MOST_COMMITS} sets of files apart in a push to ${push.ref}`,
      );
    const commit = withEdits(way, edits, push, edits[0] === plain && edits.length === 1);
    yield commit;
    const isAllowed = inquiry.verdict(commit).allowed;
    if (isAllowed && !commit.isHollow) continue;
    for (const some of choices) {
      const edit = some.find((one) => !edits.some((other) => clash(one, other)));
      if (!edit || !helps.some((does, at) => does && !marks[at])) continue;
      const more = { edits: [...edits, edit], marks: marksOf([...edits, edit]) };
      const gains = more.marks.some((holds, at) => holds && !marks[at] && helps[at]);
      if (gains && !commits.has(more.marks.join())) commits.set(more.marks.join(), more);
    }
  }
}

/** Each kind of edit, with a few examples, as two edits cannot share a file. */
function editsOf(move: Move, matches: Match[], kinds: Kind[], held: string[]): Edit[][] {
  const looksAt = (keys: RegExp): boolean => matches.flatMap(keysOf).some((key) => keys.test(key));
  const examples = kinds.map((kind) => {
    const paths = [kind.example];
    for (const path of kind.others()) if (paths.push(path) > 4) break;
    return paths.filter(
      (path) => !held.some((file) => isWithin(file, path) || isWithin(path, file)),
    );
  });
  const each = (how: Edit['how']): Edit[][] =>
    examples.map((paths) =>
      paths.filter((path) => how !== 'add' || !held.includes(path)).map((path) => ({ how, path })),
    );
  const renames = (): Edit[][] =>
    examples.flatMap((froms) =>
      examples.map((tos) =>
        froms.flatMap((path) =>
          tos
            .filter((to) => !held.includes(to) && !clash({ path }, { path: to }))
            .map((to): Edit => ({ how: 'rename', path, to })),
        ),
      ),
    );
  const onOldFiles = (): Edit[][] => [
    ...each('edit'),
    ...each('remove'),
    ...(looksAt(/_tree$/) ? each('keep') : []),
    ...(looksAt(/^treediff\/(added|deleted|renamed)/) ? renames() : []),
  ];
  const edits =
    move === 'delete' ? each('keep') : [...each('add'), ...(move === 'create' ? [] : onOldFiles())];
  return edits.filter((some) => some.length > 0);
}

const isWithin = (path: string, folder: string): boolean => path.startsWith(`${folder}/`);
const pathsOf = ({ path, to }: Omit<Edit, 'how'>): string[] => (to ? [path, to] : [path]);
const clash = (one: Omit<Edit, 'how'>, other: Omit<Edit, 'how'>): boolean =>
  pathsOf(one).some((a) =>
    pathsOf(other).some((b) => a === b || isWithin(a, b) || isWithin(b, a)),
  ) || Boolean(one.to && other.to);
const changesFiles = (edits: Edit[]): boolean => edits.some(({ how }) => how !== 'keep');

const WORDS = {
  add: 'changing',
  edit: 'editing',
  remove: 'removing',
  rename: 'renaming',
  keep: 'holding',
};

function withEdits(way: Way, edits: Edit[], { move, held, needs }: Push, isPlain = false): Way {
  const paths = (...hows: Edit['how'][]): string[] =>
    edits.filter(({ how }) => hows.includes(how)).map(({ path }) => path);
  const old = paths('edit', 'remove', 'rename', 'keep').filter((path) => !held.includes(path));
  const renamed = edits.find(({ to }) => to);
  const words = edits.map(({ how, path, to }) => `${WORDS[how]} ${path}${to ? ` to ${to}` : ''}`);
  const none = move === 'delete' ? 'holding no file' : 'changing no file';
  const isOnFile = needs && way.through && edits[0];
  return adding(way, {
    words: isPlain ? '' : inWords(words) || none,
    ...(move !== 'create' && { from: { ...way.from, change: old } }),
    to: {
      ...way.to,
      ...(move !== 'delete' && { change: paths('add', 'edit') }),
      ...(paths('remove').length > 0 && { remove: paths('remove') }),
      ...(renamed?.to && { rename: [renamed.path, renamed.to] }),
    },
    ...(isOnFile && way.through && { through: { ...way.through, path: isOnFile.path } }),
    ...(move !== 'delete' && !changesFiles(edits) && { isHollow: true }),
  });
}

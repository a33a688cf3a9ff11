// The sets of changed files that the rules tell apart.
import type { Kind } from '../../model/kinds';
import { groupBy, inWords, uniqueBy } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { PLAIN_FILE, type Move, type Way } from '../../model/question';
import { keysOf, tryMatch } from '../lace/match';
import type { Match } from '../lace/syntax';
import { involves, kindsOf, VARIABLES } from '../variables';
import { adding, type Inquiry } from './inquiry';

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
  /** A commit must have one of these lists of edits, given the open matches. */
  needs?: (matches: Match[]) => Edit[][];
}

/**
 * A match on a list of files holds if it does for any file, so a commit's edits add up. Each edit is
 * tried alone, and a refused commit is tried again with each edit that makes a helpful match hold.
 */
export function* fileWays(inquiry: Inquiry, way: Way, push: Push, isOpen: boolean): Generator<Way> {
  const { move, held, needs } = push;
  const open = isOpen ? inquiry.open(way, VARIABLES.path.keys) : undefined;
  const matches = open?.matches.filter((match) => involves(match, VARIABLES.path.keys)) ?? [];
  if (!open || matches.length === 0) {
    const [edits] = needs?.([]) ?? [];
    if (edits) yield withEdits(way, edits, push);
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
  const starts = needs?.(matches) ?? [[plain], ...choices.map((some) => some.slice(0, 1)), []];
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
  const words = groupBy(edits, ({ how }) => how).map(
    (same) => `${WORDS[same[0].how]} ${inWords(same.map((edit) => pathsOf(edit).join(' to ')))}`,
  );
  const none = move === 'delete' ? 'holding no file' : 'changing no file';
  const isOnFile = needs && way.through && edits[0];
  return adding(way, {
    words: isPlain ? '' : words.join(', ') || none,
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

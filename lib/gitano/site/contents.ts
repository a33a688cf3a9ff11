// What one ref of a push may hold, with no more left open than the rules look at.

import {
  fileLists,
  PLAIN_FILE,
  type Contents,
  type FileList,
  type Move,
  type Request,
} from '../../model/action';
import { BRANCHES, PATHS } from '../../model/git-names';
import { pairsOf, unique } from '../../model/lists';
import {
  all,
  any,
  differ,
  equal,
  has,
  is,
  isOn,
  named,
  not,
  TRUE,
  truth,
  type Formula,
} from '../../model/logic/formula';
import { ANYTHING, just, oneOf, sequence, type Language } from '../../model/logic/language';
import { called, names, type Names } from '../../model/logic/names';
import { regex } from '../../model/logic/regex';
import type { Chooser, List, Open, Text } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import type { Route } from '../../model/site';
import { isObjectKey, isTreeKey } from '../vocabulary';
import { isListVariable } from './open-fact';
import type { Held } from './push-facts';
import type { Ruleset } from './ruleset';
import type { Option, Sender } from './sender';

const LISTS = {
  added: PLAIN_FILE,
  edited: 'edited.txt',
  removed: 'removed.txt',
  renamedFrom: 'former.txt',
  renamedTo: 'moved.txt',
  kept: 'kept.txt',
} as const;

/** The files of a push that has some effect. */
export interface Need {
  /** The plainest that do it. */
  plain: Open<Contents>;
  /** When any others do. `isIn` says whether one of the lists has a path of a language. */
  when: (isIn: (lists: FileList[], paths: Language) => Formula) => Formula;
  /** The path that it is about, if that is one path. */
  path?: Text;
}

export interface Push {
  move: Move;
  ref: Text;
  need?: Need;
  /** No annotated tag, signature or other object. */
  isPlain?: boolean;
  isMerge?: boolean;
  isGraft?: boolean;
}

const TYPES = names('objects', ['commit'], { is: '^(commit|tree|blob)$' });

/** The plainest push, and then any other if the rules can tell them apart. */
export function pushes(sender: Sender, repository: Open<Repository>, push: Push): Route[] {
  const { checkout, choose } = sender;
  const { move, ref, need, isPlain, isMerge, isGraft } = push;
  const marks = { ...(isMerge && { isMerge }), ...(isGraft && { isGraft }) };
  const rules = checkout.rulesIn(repository);
  const plain = {
    ...(need?.plain ?? { [move === 'delete' ? 'kept' : 'added']: [PLAIN_FILE] }),
    ...marks,
  };
  const [hasFiles, hasTips] = [rules.looksAt(isTreeKey), !isPlain && rules.looksAt(isObjectKey)];
  const held = hasFiles || hasTips ? checkout.heldBy(repository, ref) : [];
  const requests: Option<Open<Request>>[] = [
    {
      value: { name: move, ref, contents: plain },
      when: hasFiles ? sparesHeld(plain, held) : TRUE,
    },
  ];
  if (hasFiles || hasTips) {
    const contents = {
      ...(hasFiles ? anyFiles(move, choose, rules) : plain),
      ...(hasTips && anyTips(move, choose)),
      ...marks,
    };
    const isIn = (lists: FileList[], paths = ANYTHING): Formula =>
      has(
        lists.flatMap((list) => contents[list] ?? []),
        paths,
      );
    const changesFiles = any(
      isIn(['added', 'edited', 'removed', 'renamedFrom']),
      isBlob(contents.after),
    );
    requests.push({
      value: { name: move, ref, contents },
      when: all(
        tipsFit(push, contents, held),
        ...(hasFiles
          ? [need?.when(isIn) ?? TRUE, filesFit(contents, held, rules, need?.path)]
          : []),
      ),
      provesCan: move === 'delete' ? TRUE : changesFiles,
    });
  }
  return sender.send(repository, requests);
}

/** Each list has examples of its own, so that two lists share a path only where a rule names it. */
export function anyFiles(move: Move, choose: Chooser, rules?: Ruleset): Open<Contents> {
  const looksAt = (keys: RegExp): boolean => rules?.looksAt(keys) ?? true;
  const onOldFiles: FileList[] = [
    'edited',
    'removed',
    ...(looksAt(/_tree$/) ? (['kept'] as const) : []),
    ...(looksAt(/^treediff\/(added|deleted|renamed)/)
      ? (['renamedFrom', 'renamedTo'] as const)
      : []),
  ];
  const lists: FileList[] =
    move === 'delete' ? ['kept'] : ['added', ...(move === 'create' ? [] : onOldFiles)];
  const pathsFor = (list: FileList): Names => ({
    ...called(PATHS, LISTS[list]),
    usable: list === 'added' ? ANYTHING : regex(LISTS[list].replace('.txt', '')),
  });
  return Object.fromEntries(
    lists.map((list) => [list, [choose.list(`${list} files`, pathsFor(list))]]),
  );
}

export function anyTips(move: Move, choose: Chooser): Open<Contents> {
  const tip = (side: string): Open<Contents>['after'] => ({
    // `settle` puts one of the three words in the variable's place.
    type: choose.text(`type ${side}`, TYPES) as unknown as 'commit',
    isAnnotated: choose.flag(`annotated ${side}`),
    isSigned: choose.flag(`signed ${side}`),
  });
  return {
    ...(move !== 'create' && { before: tip('before') }),
    ...(move !== 'delete' && { after: tip('after') }),
  };
}

const isBlob = (tip: Open<Contents>['after']): Formula => equal(tip?.type ?? 'commit', 'blob');

/** A branch holds only a commit, only commits have ancestors, and a blob has no files. */
function tipsFit({ move, ref, need }: Push, contents: Open<Contents>, held: Held[]): Formula {
  const { before, after } = contents;
  const { added, edited, removed, renamedTo, kept } = fileLists(contents);
  const isBranch = is(ref, BRANCHES);
  const needsCommit = any(
    isBranch,
    truth(move === 'fast-forward' || need !== undefined),
    ...held.flatMap(([when, paths]) => (paths.length > 0 ? when : [])),
  );
  const fits = (tip: typeof after = {}, files: List): Formula => {
    const [isCommit, isTag] = [equal(tip.type ?? 'commit', 'commit'), isOn(tip.isAnnotated)];
    return all(
      any(isCommit, all(not(needsCommit), any(isTag, not(isOn(tip.isSigned))))),
      not(all(isBranch, isTag)),
      not(all(isBlob(tip), has(files.filter(isListVariable)))),
    );
  };
  const stay = [...kept, ...edited, ...renamedTo];
  return all(fits(before, [...stay, ...removed]), fits(after, [...stay, ...added]));
}

/** A rename has two ends, and a push does one thing to each path that is named. */
function filesFit(
  contents: Open<Contents>,
  held: Held[],
  { matches }: Ruleset,
  path?: Text,
): Formula {
  const { renamedFrom, renamedTo } = contents;
  const lists = (Object.keys(LISTS) as FileList[]).flatMap((list) => contents[list] ?? []);
  const trees = [BEFORE, AFTER].map((some) => some.flatMap((list) => contents[list] ?? []));
  const literals = matches.flatMap(({ key, comparison, value }) => {
    const isWhole = isTreeKey(key) && comparison === 'exact' && !value.includes('${');
    return /^treediff\/(?:old)?kind\/(.*)/s.exec(key)?.[1] ?? (isWhole ? value : []);
  });
  const inOneList = (one: Text): Formula[] => [
    ...pairsOf(lists).map((pair) => not(all(...pair.map((list) => has([list], named(one)))))),
    // In one tree, a file is no folder.
    ...trees.map((tree) => not(all(has(tree, named(one)), has(tree, below(named(one)))))),
  ];
  return all(
    not(differ(has(renamedFrom), has(renamedTo))),
    ...held.map(([when, paths]) => not(all(when, has(renamedTo, oneOf(paths))))),
    sparesHeld(contents, held),
    ...unique([...literals, ...(path === undefined ? [] : [path])]).flatMap(inOneList),
  );
}

const BEFORE: FileList[] = ['kept', 'edited', 'removed', 'renamedFrom'];
const AFTER: FileList[] = ['kept', 'edited', 'added', 'renamedTo'];

const below = (folders: Language): Language => sequence(folders, just('/'), ANYTHING);

/** A folder takes the place of a file that is there only if the push also removes that. */
function sparesHeld(contents: Open<Contents>, held: Held[]): Formula {
  const after = AFTER.flatMap((list) => contents[list] ?? []);
  return all(
    ...held.map(([when, paths]) =>
      not(all(when, has(after, below(oneOf(paths))), not(has(contents.removed, oneOf(paths))))),
    ),
  );
}

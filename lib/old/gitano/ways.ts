// The ordinary ways to move a ref. "Can't" means that the server refuses every one.
interface Named {
  paths: string[];
  refs: string[];
  settings: string[];
  objects: string[];
  lookedAt: string[];
}

export type Move = 'create' | 'fast-forward' | 'force-push' | 'delete';

/** What a ref is made to point at. */
export interface Shape {
  change?: string[];
  remove?: string[];
  /** The file keeps its contents. */
  rename?: [from: string, to: string];
  /** In place of a commit. */
  type?: 'tree' | 'blob';
  annotated?: boolean;
  signed?: boolean;
}

export interface Way {
  /** Empty for the plainest. */
  words: string;
  /** What the admin first makes of the ref, if that matters. */
  from?: Shape;
  to: Shape;
}

const FILE = 'file.txt';

export const PLAIN_WAY: Way = { words: '', to: { change: [FILE] } };

/** All but the plain way. */
export function otherWays(move: Move, ref: string, named: Named): Way[] {
  const ways = objectWays(move, ref, named).flatMap((object) =>
    fileWays(move, named).map((files) => ({
      words: [object.words, files.words].filter(Boolean).join(', '),
      from: (object.from ?? files.from) && { change: [FILE], ...object.from, ...files.from },
      to: { ...object.to, ...files.to },
    })),
  );
  return ways.filter(({ words, from }) => words && (from ? move !== 'create' : move !== 'delete'));
}

function objectWays(move: Move, ref: string, { lookedAt, objects }: Named): Way[] {
  const looksAt = (key: RegExp): boolean => lookedAt.some((one) => key.test(one));
  const shapes = (side: 'old' | 'new'): [string, Shape][] => {
    const found: [string, Shape][] = [];
    // A branch can hold only a commit, and only commits have ancestors.
    const isBranch = ref.startsWith('refs/heads/');
    const types =
      move === 'fast-forward'
        ? []
        : (['tree', 'blob'] as const).filter((type) => objects.includes(type));
    const looksAtType = looksAt(new RegExp(`^${side}(type|tagged)`));
    if (!isBranch && (looksAtType || (side === 'new' && ref.startsWith('refs/tags/'))))
      found.push(['an annotated tag', { annotated: true }]);
    if (!isBranch && looksAtType) {
      for (const type of types)
        found.push([`a ${type}`, { type }], [`a tag of a ${type}`, { type, annotated: true }]);
    }
    if (looksAt(new RegExp(`^${side}signed`))) {
      found.push(['a signed commit', { signed: true }]);
      if (!isBranch) found.push(['a signed tag', { signed: true, annotated: true }]);
    }
    return found;
  };
  const news: Way[] = [{ words: '', to: {} }];
  if (move !== 'delete')
    news.push(...shapes('new').map(([words, to]) => ({ words: `as ${words}`, to })));
  const olds = shapes('old').flatMap(([words, from]) =>
    news.map((way) => ({ ...way, from, words: `${way.words} where it held ${words}`.trim() })),
  );
  return [...news, ...olds];
}

function fileWays(move: Move, { lookedAt, paths: named }: Named): Way[] {
  if (!lookedAt.some((key) => /_tree$|^treediff/.test(key))) return [PLAIN_WAY];
  const paths = [...new Set(named)];
  const sets = [...paths.map((path) => [path]), ...(paths.length > 1 ? [paths] : []), []];
  const list = (change: string[]): string => change.join(' and ') || 'no file';
  if (move === 'delete')
    return [
      PLAIN_WAY,
      ...sets.map((change) => ({ words: `holding ${list(change)}`, from: { change }, to: {} })),
    ];
  const ways = [
    PLAIN_WAY,
    ...sets.map((change) => ({ words: `changing ${list(change)}`, to: { change } })),
  ];
  if (
    !lookedAt.some((key) => /^start_tree|^treediff\/(deleted|modified|renamed|oldkind)/.test(key))
  )
    return ways;
  const onOldFiles = [...new Set([FILE, ...paths])].flatMap((path): Way[] => {
    const from = { change: [path] };
    return [
      { words: `editing ${path}`, from, to: from },
      { words: `removing ${path}`, from, to: { remove: [path] } },
      { words: `renaming ${path}`, from, to: { rename: [path, 'moved.txt'] } },
      {
        words: `renaming a file to ${path}`,
        from: { change: ['moved.txt'] },
        to: { rename: ['moved.txt', path] },
      },
    ];
  });
  return [...ways, ...onOldFiles];
}

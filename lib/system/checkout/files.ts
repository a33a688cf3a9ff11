// The one reader of a checkout. It gives the files that a server would get from a folder or a commit.
import { textOf } from '../bytes';
import { refuseConversions } from './attributes';
import { followLinks } from './links';
import { NoCheckout, type TreeFile, type Tree } from './tree';

export interface File {
  bytes: Buffer;
  /** The path at which it really lies. That is another, if a link leads to it. */
  source: string;
}

export interface Wanted {
  /** Whether to give a file, or to follow a link, at this path. */
  includes: (path: string) => boolean;
  /** Whether the bytes of a file must be exactly the server's. By default, those of all must be. */
  mustBeExact?: (path: string) => boolean;
}

/** Git checks out no path with such a part. Some are other spellings of .git on Windows. */
const FORBIDDEN = /(^|\/)\.{0,2}(\/|$)|(^|[/\\])(\.git|git~1)[. ]*([/\\:]|$)/i;

/** By path in the checkout, in order. Throws NoCheckout where a server's files might be others. */
export function filesIn(tree: Tree, { includes, mustBeExact }: Wanted): Map<string, File> {
  const { entries, prefix } = tree;
  for (const [path, { isLink }] of entries) {
    if (FORBIDDEN.test(path) || (isLink && /(^|\/)\.gitmodules$/i.test(path)))
      throw new NoCheckout(`Git would not check out the path ${JSON.stringify(textOf(path))}.`);
  }
  const sources = [...followLinks(tree, includes)].sort(([a], [b]) => (a < b ? -1 : 1));
  const exact = sources.filter(([path]) => mustBeExact?.(path) ?? true);
  refuseConversions(
    tree,
    exact.map(([, source]) => source),
  );
  return new Map(
    sources.map(([path, source]) => [
      path,
      {
        bytes: (entries.get(source) as TreeFile).bytes(),
        source: source === prefix + path ? path : source,
      },
    ]),
  );
}

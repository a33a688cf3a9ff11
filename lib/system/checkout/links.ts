// Follows the links of a tree within that tree. The disk is never asked where one leads.
import { textOf } from '../bytes';
import { foldersAbove, NoCheckout, type Tree } from './tree';

/** As on Linux. */
const MOST_LINKS = 40;

/** For each file of the checkout, the entry that has its bytes. A link to a folder gives all in it. */
export function followLinks(
  { entries, prefix }: Tree,
  includes: (path: string) => boolean,
): Map<string, string> {
  const paths = [...entries.keys()];
  const folders = new Set(paths.flatMap(foldersAbove));
  const sources = new Map<string, string>();

  /** Undefined if it leads out of the tree, to nothing, or round in a circle. */
  function destinationOf(link: string): string | undefined {
    const reached: string[] = [];
    const rest = link.split('/');
    let links = 0;
    for (let part = rest.shift(); part !== undefined; part = rest.shift()) {
      if (part === '..' && reached.pop() === undefined) return undefined;
      if (['', '.', '..'].includes(part)) continue;
      const path = [...reached, part].join('/');
      const entry = entries.get(path);
      if (entry?.isLink) {
        const target = entry.bytes().toString('latin1');
        if (target.startsWith('/') || ++links > MOST_LINKS) return undefined;
        rest.unshift(...target.split('/'));
      } else if (entry ? rest.length === 0 : folders.has(path)) reached.push(part);
      else return undefined;
    }
    return reached.join('/');
  }

  /** Adds all that lies below `from`, as lying below `to`. */
  function add(from: string, to: string): void {
    for (const entry of paths.filter((one) => one.startsWith(from))) {
      const path = to + entry.slice(from.length);
      if (!includes(path)) continue;
      const source = entries.get(entry)?.isLink ? destinationOf(entry) : entry;
      if (source === undefined) throw refusal(path, 'something that the checkout does not hold');
      if (entries.has(source)) sources.set(path, source);
      else if (to === '') add(source && `${source}/`, `${path}/`);
      else throw refusal(path, 'a folder, within a link to a folder');
    }
  }
  add(prefix, '');
  return sources;
}

const refusal = (path: string, what: string): NoCheckout =>
  new NoCheckout(
    `${textOf(path)} is a link to ${what}, so what the server would read there is not known. Put the real file or folder in its place.`,
  );

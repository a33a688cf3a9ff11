// Says in prose exactly which names some kinds hold. For the words that steps take, see set-words.ts.

import type { Kind, Split } from './kinds';
import { cached, inWords } from './lists';
import type { Language } from './logic/language';
import { globsOf, sourceOf } from './pattern-words';
import { termsOf, type Term } from './terms';

const known = new WeakMap<Split, Map<string, string>>();

/** Such as `branches under release/, except branch release/1`. The kinds must be of one split. */
export function kindWords(chosen: Kind[]): string {
  const split = chosen[0]?.split;
  if (!split) return '';
  const { noun } = split.names;
  const words = (pattern: Language): string[] =>
    globsOf(pattern)?.map((glob) => globWords(glob, noun)) ?? [
      `${noun} that match ${sourceOf(pattern)}`,
    ];
  const termWords = ({ all, except }: Term<Language>): string => {
    const inside = all.map((one) => inWords(words(one))).join(' that are also ') || `all ${noun}`;
    return except.length > 0 ? `${inside}, except ${inWords(except.flatMap(words))}` : inside;
  };
  const key = chosen.map(({ example }) => example).join('\0');
  return cached(
    cached(known, split, () => new Map<string, string>()),
    key,
    () => {
      const terms = termsOf(chosen).map(termWords);
      return terms.some((term) => term.includes(',')) ? terms.join('; ') : inWords(terms);
    },
  );
}

const SPACES = [
  ['refs/heads/', 'branch', 'branches'],
  ['refs/tags/', 'tag', 'tags'],
] as const;

function globWords(glob: string, noun: string): string {
  const [prefix, one, many] = SPACES.find(
    ([start]) => noun === 'refs' && glob.startsWith(start),
  ) ?? ['', '', noun];
  const rest = glob.slice(prefix.length);
  const [, head] = /^([^*?[]*)\??\*$/.exec(rest) ?? [];
  if (rest === '*' || rest === '?*' || (noun === 'refs' && rest === 'refs/*')) return `all ${many}`;
  if (head?.endsWith('/')) return `${many} under ${head}`;
  if (head && !rest.includes('?')) return `${many} that begin with ${head}`;
  return /[*?[]/.test(rest) ? `${many} like ${rest}` : `${one} ${rest}`.trim();
}

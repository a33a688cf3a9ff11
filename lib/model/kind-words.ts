// Says exactly which names some kinds hold: in words for a reader, and as the sets that steps take.
import type { Kind, Split } from './kinds';
import { cached, inWords } from './lists';
import { BYTES, isAnchor, parse } from './pattern';
import { WHO } from './question';

/** The names that match all of some patterns, and none of the others. With no patterns, every name. */
export interface Term {
  all: string[];
  except: string[];
}

/** Few and short terms, which together hold just these kinds. They must be of one split. */
export function termsOf(chosen: Kind[]): Term[] {
  const drafts = new Set<Draft>();
  const left = new Set(chosen);
  for (const kind of left) {
    const { patterns } = kind.split;
    const seeds = [[], ...[...patterns.keys()].filter((at) => kind.matches[at]).map((at) => [at])];
    const worth = ({ all, except, inside }: Draft): number =>
      inside.filter((one) => left.has(one)).length -
      0.6 * (Math.max(all.length, 1) + except.length);
    const best = seeds
      .map((seed) => grow(kind, seed, new Set(chosen)))
      .reduce((a, b) => (worth(b) > worth(a) ? b : a));
    for (const one of best.inside) left.delete(one);
    for (const earlier of drafts)
      if (earlier.inside.every((one) => best.inside.includes(one))) drafts.delete(earlier);
    drafts.add(best);
  }
  const sources = (indexes: number[]): string[] =>
    indexes.map((at) => chosen[0]?.split.patterns[at] as string);
  return [...drafts].map(({ all, except }) => ({ all: sources(all), except: sources(except) }));
}

interface Draft {
  all: number[];
  except: number[];
  inside: Kind[];
}

/** Adds conditions that `kind` meets, until no kind is left inside that was not chosen. */
function grow(kind: Kind, seed: number[], chosen: Set<Kind>): Draft {
  const agreeing = (kinds: Kind[], at: number): Kind[] =>
    kinds.filter(({ matches }) => matches[at] === kind.matches[at]);
  const draft: Draft = { all: seed, except: [], inside: seed.reduce(agreeing, kind.split.kinds) };
  const strays = (kinds: Kind[]): number => kinds.filter((one) => !chosen.has(one)).length;
  while (strays(draft.inside) > 0) {
    const options = kind.matches
      .map((_, at) => ({ at, inside: agreeing(draft.inside, at) }))
      .filter(({ inside }) => strays(inside) < strays(draft.inside));
    const worth = ({ inside }: Pick<Draft, 'inside'>): number =>
      inside.length - 2.5 * strays(inside);
    const { at, inside } = options.reduce((a, b) => (worth(b) > worth(a) ? b : a));
    draft[kind.matches[at] ? 'all' : 'except'].push(at);
    draft.inside = inside;
  }
  return draft;
}

/** Such as `branches under release/, except branch release/1`. `who` is the name that the patterns were filled in with. */
export function kindWords(chosen: Kind[], who?: string): string {
  const { names } = chosen[0]?.split ?? ({} as Partial<Split>);
  if (!names) return '';
  const words = (source: string): string[] =>
    (names.labels?.[source] ? [names.labels[source]] : undefined) ??
    globsOf(source)?.map((glob) => globWords(glob, names.noun)) ?? [
      `${names.noun} that match ${source}`,
    ];
  const terms = termsOf(chosen).map(({ all, except }) => {
    const inside =
      all.map((source) => inWords(words(source))).join(' that are also ') || `all ${names.noun}`;
    return except.length > 0 ? `${inside}, except ${inWords(except.flatMap(words))}` : inside;
  });
  const text = terms.some((term) => term.includes(',')) ? terms.join('; ') : inWords(terms);
  return who
    ? text.replace(new RegExp(`(?<![a-z])${who.replace(/\W/g, '\\$&')}(?![a-z])`, 'g'), WHO)
    : text;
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

const MOST_GLOBS = 8;
const knownGlobs = new Map<string, string[] | undefined>();

/** Globs that together match just what a pattern does, if a few can. */
export const globsOf = (source: string): string[] | undefined =>
  cached(knownGlobs, source, () => findGlobs(source));

function findGlobs(source: string): string[] | undefined {
  type Parts = ReturnType<typeof parse>[number];
  // A control character marks an anchor, or what no glob can say.
  const [START, END, BEYOND] = ['\x01', '\x02', '\x03'];
  const sequence = (parts: Parts): string[] =>
    parts
      .map(single)
      .reduce(
        (heads, tails) =>
          heads.flatMap((head) => tails.map((tail) => head + tail)).slice(0, MOST_GLOBS + 1),
        [''],
      );
  function single(part: Parts[number]): string[] {
    if (isAnchor(part, 'start')) return [START];
    if (isAnchor(part, 'end')) return [END];
    if (part.type === 'CharacterClass')
      return [classGlob(part.characters.ranges, part.characters.size) ?? BEYOND];
    if (part.type === 'Unknown' || part.type === 'Assertion') return [BEYOND];
    const inner = part.alternatives.flatMap(({ elements }) => sequence(elements));
    if (part.type === 'Alternation') return inner;
    if (part.min === 0 && part.max === 1) return ['', ...inner];
    if (inner.length > 1 || part.min > MOST_GLOBS) return [BEYOND];
    const least = inner.join().repeat(part.min);
    return [
      least +
        (part.min === part.max ? '' : inner.join() === '?' && part.max === Infinity ? '*' : BEYOND),
    ];
  }
  const globs = parse(source)
    .flatMap(sequence)
    .map((text) => (text.startsWith(START) ? text.slice(1) : `*${text}`))
    // Where anything may follow, it does not matter how often the last part repeats.
    .map((text) =>
      text.endsWith(END)
        ? text.slice(0, -1)
        : `${text.replace(/(?<=\])\p{Cc}$/u, (mark) => (isRepeatLast(source) ? '' : mark))}*`,
    )
    .map((text) => Buffer.from(text.replace(/\*+/g, '*'), 'latin1').toString());
  return globs.length > MOST_GLOBS || globs.some((glob) => /[\p{Cc}\uFFFD]/u.test(glob))
    ? undefined
    : globs;
}

const isRepeatLast = (source: string): boolean => /^[^|]*(\]|\\d)\+$/.test(source);

function classGlob(
  ranges: readonly { min: number; max: number }[],
  size: number,
): string | undefined {
  if (size === BYTES) return '?';
  const text = ranges
    .map(({ min, max }) => String.fromCharCode(...(min === max ? [min] : [min, 45, max])))
    .join('');
  if (size === 1) return /[*?[\s,"]/.test(text) ? undefined : text;
  return /^(\w-\w|[\w.])+$/.test(text) ? `[${text}]` : undefined;
}

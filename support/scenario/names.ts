import { Broken } from '../errors';

const NAME = /^[A-Za-z0-9][\w.@+-]*$/;
const MENTION = /\b(?:user|group|repository|key for) (?:\S*\/)?([A-Za-z]+)/g;
/** Words that git and the servers give a meaning to, and that a short user name must not capture. */
const FIXED = ['master', 'refs', 'heads', 'tags', 'gitano', 'admin'];

/**
 * Turns a scenario's plain names into the ones used on the server, and back.
 *
 * The suffix goes after a name's first word, so that names which share a beginning still do:
 * `ann`, `ann2` and `ann-docs` become `annX`, `annX2` and `annX-docs`. With the suffix at the end,
 * no scenario could catch a rule that matches too long a prefix.
 */
export class Names {
  private readonly real = new Map<string, string>();
  private readonly stems: string[];
  /** The words in the site's rules. A folder of such a name keeps it, unless it is a user's. */
  readonly ruleWords = new Set<string>();
  private readonly userStems = new Set<string>();
  /** Names that belong to the site, and are used as they stand. */
  private readonly site = new Set(['gitano-admin']);

  /** `text` is the whole scenario, so that the order in which names come up does not matter. */
  constructor(
    readonly suffix: string,
    text = '',
  ) {
    this.stems = [...text.matchAll(MENTION)].map(([, stem = '']) => stem);
  }

  user(name: string): string {
    const real = this.word(name);
    this.userStems.add(this.stemOf(name));
    return real;
  }

  group(name: string): string {
    return this.word(name);
  }

  /** Folders keep their names, unless they are named after a user. */
  repository(name: string): string {
    const folders = name.split('/');
    const last = folders.pop() ?? '';
    for (const folder of folders) checkWord(folder);
    const isRuled = (word: string): boolean =>
      this.ruleWords.has(word) && !this.userStems.has(word);
    return [...folders.map((one) => (isRuled(one) ? one : this.ref(one))), this.word(last)].join(
      '/',
    );
  }

  /** A branch or tag. Only the parts that begin with a user's name change. */
  ref(name: string): string {
    const part = (word: string): string => {
      const stem = FIXED.includes(word) ? undefined : shortestPrefix(word, this.userStems);
      return stem === undefined ? word : stem + this.suffix + word.slice(stem.length);
    };
    return name.split('/').map(part).join('/');
  }

  /** Free text, such as rules or a URL. Only whole names that the scenario has used change. */
  text(text: string): string {
    return text.replace(
      /[\w.@+-]+/g,
      (word) =>
        this.real.get(word) ?? word.replace(/[\w-]+/g, (part) => this.real.get(part) ?? part),
    );
  }

  plain(text: string): string {
    return this.suffix ? text.replaceAll(this.suffix, '') : text;
  }

  keep(name: string): void {
    this.site.add(name);
  }

  private word(name: string): string {
    checkWord(name);
    const stem = this.stemOf(name);
    this.stems.push(stem);
    const real = this.real.get(name) ?? stem + this.suffix + name.slice(stem.length);
    this.real.set(name, real);
    return real;
  }

  private stemOf(name: string): string {
    return (
      shortestPrefix(name, this.site) ??
      shortestPrefix(name, this.stems) ??
      /^([A-Za-z]+|\d+)/.exec(name)?.[0] ??
      name
    );
  }
}

function shortestPrefix(word: string, stems: Iterable<string>): string | undefined {
  return [...stems].filter((stem) => word.startsWith(stem)).sort((a, b) => a.length - b.length)[0];
}

/** For a branch or tag that a step spells out. */
export function checkRefName(name: string): void {
  if (!/^[\p{L}\w][\p{L}\w.@+/-]*$/u.test(name))
    throw new Broken(
      `${name} is not a usable branch or tag name. Use letters, digits and . _ + - @ /`,
    );
}

/** The server would tidy other names into something else, which cleanup could then miss. */
function checkWord(word: string): void {
  if (!NAME.test(word) || word.endsWith('.git')) {
    throw new Broken(
      `"${word}" is not a usable name. Use a letter, then letters, digits, - . _ + or @, with no .git at the end.`,
    );
  }
}

/** Steps call the admin repository so on any server. */
export const ADMIN_REPOSITORY_WORD = 'gitano-admin';

/** In a step `admin` is whoever runs the suite, so a site's own user of that name is written thus. */
export const SITE_ADMIN = 'site:admin';

/** What the site calls a person of a step. */
export const userName = (who: string): string => who.replace(/^site:/, '');

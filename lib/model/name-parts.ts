// Parts of a name that rules and sets can speak of, such as the first folder of a repository.

import { named } from './logic/formula';
import {
  accepts,
  both,
  either,
  EMPTY,
  NOTHING,
  sequence,
  without,
  type Language,
} from './logic/language';
import { called, names } from './logic/names';
import { regex } from './logic/regex';
import { choice, open, type Text } from './logic/variable';

export interface NamePart {
  name: string;
  /** What a name that lacks the part has is empty. */
  of(whole: string): string;
  /** The whole names whose part is in the language. */
  within(part: Language): Language;
}

/** `lacking` matches the names that have no such part. */
export const between =
  (start: string, separator: string, end: string, lacking = '[]') =>
  (part: Language): Language =>
    either(
      sequence(regex(`^${start}$`), separator ? without(part, separator) : part, regex(`^${end}$`)),
      sequence(
        part.gaps.length > 0 ? both(part, EMPTY) : accepts(part, '') ? EMPTY : NOTHING,
        regex(lacking),
      ),
    );

/** From 1. */
export const folderAt = (depth: number): NamePart => ({
  name: String(depth),
  of: (whole) => whole.split('/')[depth - 1] ?? '',
  within: between(
    `([^/]+/){${depth - 1}}`,
    '/',
    '(/.*)?',
    depth > 1 ? `^[^/]+(/[^/]+){0,${depth - 2}}$` : '[]',
  ),
});

export const BASENAME: NamePart = {
  name: 'basename',
  of: (whole) => whole.replace(/^.*\//s, ''),
  within: between('(.*/)?', '/', ''),
};

export const DIRNAME: NamePart = {
  name: 'dirname',
  of: (whole) => whole.replace(/\/?[^/]*$/, ''),
  within: between('', '', '/[^/]+', '^[^/]+$'),
};

/** These two are split at the last hyphen. */
export const PREFIX: NamePart = {
  name: 'prefix',
  of: (whole) => /^(.*)-/s.exec(whole)?.[1] ?? '',
  within: between('', '', '-[^-]*', '^[^-]*$'),
};

export const SUFFIX: NamePart = {
  name: 'suffix',
  of: (whole) => /-([^-]*)$/.exec(whole)?.[1] ?? '',
  within: between('.*-', '-', '', '^[^-]*$'),
};

/** The part that follows `repository/` in a key, if there is one of that name. */
export const repositoryPart = (name: string): NamePart | undefined =>
  /^[1-9]\d{0,2}$/.test(name)
    ? folderAt(Number(name))
    : [BASENAME, DIRNAME].find((one) => one.name === name);

const PARTS = names('parts of names', ['project'], {
  is: '^[^\\0- \\x7f]*$',
  usable: '^[\\w.@+/-]*$',
});

/** The part as a text of its own, to fill a gap. To test a part, `is(whole, part.within(...))` is quicker. */
export function partOf(whole: Text, part: NamePart): Text {
  if (typeof whole === 'string') return part.of(whole);
  return (whole.isChoice ? choice : open).text(
    `${whole.name}/${part.name}`,
    called(PARTS, part.of(whole.names.usual[0]), 'project'),
    {
      subject: whole,
      language: (self) => part.within(named(self)),
      compute: (valueOf) => part.of(valueOf(whole)),
    },
  );
}

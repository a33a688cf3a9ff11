// A refex is a regular expression that is anchored only at its start, and reads like a name.

import { PLAIN_FILE } from '../../model/action';
import type { LintCheck } from '../../model/finding';
import { cached } from '../../model/lists';
import { accepts, orNone } from '../../model/logic/language';
import { exampleOf } from '../../model/logic/names';
import { SOMEONE } from '../../model/places';
import { fullRefex } from '../conf/statements';
import { asGitPrints, behind, NAMES, PATH_RULE, refexLanguage } from '../site/names';

export interface Pitfall {
  check: LintCheck;
  message: string;
  /** The same for all that go wrong in one way. */
  cause: string;
  /** One that it matches, against appearances. */
  ref?: string;
}

const known = new Map<string, Pitfall | undefined>();

export function refexPitfall(refex: string, perm: string): Pitfall | undefined {
  if (/^@|^VREF\/(?!NAME\/)/.test(refex)) return undefined;
  return cached(known, `${perm} ${refex}`, () =>
    perm === 'R' && !/^refs\/(\.\*)?$/.test(fullRefex(refex))
      ? wide('read', `reading cannot be limited to ${refex}, so this lets them read every ref`)
      : (matchesNothing(refex) ??
        matchesMore(refex) ??
        (perm === '-' ? missesQuoted(refex) : undefined)),
  );
}

const wide = (cause: string, message: string): Pitfall => ({ check: 'wide-refex', cause, message });

/** A ref or a file that it matches. Null if there is none, and undefined if that cannot be worked out. */
function exampleFor(full: string): string | null | undefined {
  const language = refexLanguage(full, SOMEONE);
  const [names, own] = full.startsWith(PATH_RULE)
    ? [NAMES.path, behind(language, PATH_RULE)]
    : [NAMES.ref, language];
  return orNone(() => exampleOf(names, own) ?? null);
}

function matchesNothing(refex: string): Pitfall | undefined {
  const full = fullRefex(refex);
  const isPath = full.startsWith(PATH_RULE);
  if (exampleFor(full) !== null) return undefined;
  const mended = refex.replace(/^((?:VREF\/)?NAME\/)?(?:\^|\.?\/)+/, '$1').replace(/\/\$$/, '/');
  const cure =
    mended !== refex && exampleFor(fullRefex(mended)) ? `write ${mended}` : 'mend it, or remove it';
  const message = `Gitolite reads ${refex} as ^${full}, which no ${isPath ? 'file' : 'ref'} can match; ${cure}`;
  return { check: 'empty-refex', cause: 'no match', message };
}

function matchesMore(refex: string): Pitfall | undefined {
  const isPath = fullRefex(refex).startsWith(PATH_RULE);
  if (/(^|\/)USER\$?$/.test(refex))
    return wide(
      'USER',
      `USER stands for the user only between slashes; write ${refex.replace(/\$$/, '')}/`,
    );
  const [first = '', ...others] = choicesIn(refex);
  if (others.some((choice) => !choice.startsWith('^'))) {
    const start = /^(VREF\/NAME|NAME|refs\/[-\w]+)\//.exec(first)?.[0] ?? '';
    const whole = others.map((one) =>
      one
        .replace(/^\^/, '')
        .replace(/^(?!refs\/|VREF\/)(?=(\\\.|\/)?)/, (_, loose) => start + (loose ? '.*' : '')),
    );
    return wide(
      'choices',
      `only the first choice in ${refex} must begin a name, and the others match anywhere in a ref or a file's path; write ${[first, ...whole].join(' ')}`,
    );
  }

  const alsoMatches = (other: string, why: string, cure: string): Pitfall => ({
    ...wide(why, `${refex} also matches ${other}, as ${why}; write ${cure}`),
    ...(/^refs\/[-\w./]+$/.test(fullRefex(other)) && { ref: fullRefex(other) }),
  });
  const [, stem, slash] = /^([-\w/]*\w)(\/?)\*$/.exec(refex) ?? [];
  if (stem && !/^(refs(\/(heads|tags))?|(VREF\/)?NAME)$/.test(stem))
    return alsoMatches(
      slash ? `${stem}-x` : stem.slice(0, -1),
      'a * only repeats what is before it',
      slash ? `${stem}/` : `${stem}.*`,
    );
  const literal = refex.replace(/\$$/, '');
  if (!/^([-\w/]|\\?\.(?=\w))+$/.test(literal) || /^refs\/(heads|tags)$/.test(refex))
    return undefined;
  const name = literal.replaceAll('\\', '');
  const escaped = name.replaceAll('.', '\\.');
  const folder = isPath && !name.includes('.') ? `${escaped}/ for a folder, ` : '';
  if (/[a-z0-9]$/i.test(refex))
    return alsoMatches(
      `${name}-x`,
      'Gitolite compares only the start of a name',
      `${escaped}$ for just that name, ${folder}or ${escaped}.* if that is meant`,
    );
  // In a file's name, a dot that matches any character does no harm.
  return escaped === literal || isPath
    ? undefined
    : alsoMatches(
        name.replaceAll('.', 'x'),
        'a dot stands for any character',
        escaped + refex.slice(literal.length),
      );
}

/** Splits at each `|` that stands outside all brackets. */
function choicesIn(refex: string): string[] {
  const choices = [''];
  let depth = 0;
  for (const token of refex.match(/\\.|\[[^\]]*\]|./g) ?? []) {
    depth += Number(token === '(') - Number(token === ')');
    choices.push(token === '|' && depth === 0 ? '' : (choices.pop() as string) + token);
  }
  return choices;
}

/** Gitolite matches a path as git prints it, which is in quotes if it has an accent, a quote or a tab. */
function missesQuoted(refex: string): Pitfall | undefined {
  const full = fullRefex(refex);
  const example = full.startsWith(PATH_RULE) ? exampleFor(full) : undefined;
  const matches = (path: string): boolean =>
    accepts(refexLanguage(full, SOMEONE), PATH_RULE + path);
  if (!example) return undefined;
  const accented = [...example].map((_, at, chars) =>
    chars.toSpliced(chars.length - at, 0, 'é').join(''),
  );
  const missed = [example.replace(PLAIN_FILE, 'café.txt'), ...accented, `é${example}`].find(
    (path) => matches(path) && !matches(asGitPrints(path)),
  );
  if (!missed) return undefined;
  const cure = refex.replace(/NAME\/(?!\.\*)/, '$&\\x22?').replace(/\$(?=\)*$|\|)/g, '\\x22?$&');
  const message = `this lets ${missed} through, since git prints such a name in quotes, and Gitolite matches what git prints; write ${cure}, where \\x22 is the quote, here and in any allow above`;
  return { check: 'quoted-path', cause: 'quotes', message };
}

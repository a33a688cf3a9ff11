// The real step that is nearest to what somebody typed.

import { distance } from 'fastest-levenshtein';
import { inWords, uniqueBy } from '../../lib/model/lists';
import { choicesOf, SCOPE } from '../parameter-types';
import { argumentsIn } from './phrases';

const LEAD = /^as things stand, /i;
const CANNOT =
  /\b(cant|won't|(may|must|should|could|will|can) ?(not|never|n't)( be able to)?|(is not|isn't) (allowed|able|permitted) to|is (unable|forbidden) to)\b/i;
const CAN = /\b((may|must|should|could)( be able to)?|is (allowed|able|permitted) to)\b/i;
/** Words that are far apart in spelling, and near in meaning. */
const SYNONYMS: [typed: RegExp, ours: string][] = [
  [/^(access|download|check ?out|view)$/, 'read'],
  [/^(reads|downloads|checks out)$/, 'clones'],
  [/^pull$/, 'fetch'],
  [/^(delete|destroy)$/, 'remove'],
  [/^(deletes|destroys)$/, 'removes'],
  [/^(repo|project)$/, 'repository'],
  [/^(via|through|with|by)$/, 'over'],
  [/^(write|push)( to)?$/, 'push'],
  [/^(denied|rejected|forbidden)$/, 'refused'],
];
/** What people write for a set, and how steps spell it. */
const SETS: [typed: RegExp, ours: string][] = [
  [
    /\b(?:(?:all |any |the )?members? of|(?:any|every)(?:one|body) in) (?:the )?(?:group )?@?(\S+)(?: group)?(?=,| (?:can|and|except))/gi,
    '@$1',
  ],
  [
    /\b(?:all|any|every|each)(?: the| of the)? repo(?:s|sitory|sitories)? (?:under|in) (\S+?)\/\*?(?=\s|$)/gi,
    '$1/*',
  ],
  [
    /\b(?:all|any|every|each)(?: the| of the)? (?:repo(?:s|sitory|sitories)?|projects?)\b/gi,
    'any repository',
  ],
  [/\b(?:all|any|every|each) (branch|tag|ref)(?:e?s)?\b/gi, 'any $1'],
  [/^(?:nobody|no-?one|none|no (?:one|users?|person))(?= )/i, 'no one'],
  [
    /^(?:every ?(?:body|one)|any(?:body|one)|(?:all|any|every) (?:users?|people|person))(?= )/i,
    'everyone',
  ],
  [/ (?:but|except for|other than|apart from|besides|excluding) /gi, ' except '],
  [/(?<=\S) or (?=\S)/g, ' and '],
];
const FILLER = /^(a|an|the|called|named|repo|repository|branch|user)$/;
/** A name fits anywhere, so it is worth less than a word that is the phrase's own. */
const COST = { name: 0.4, synonym: 0.2, filler: 0.3, missing: 1, extra: 1, other: 1.5 };

const SET_ITEM = '(?:no one|any (?:repository|branch|tag|ref)|[^\\s",]+)';
/** A set of several words counts as one. */
const TOKEN = new RegExp(
  `"[^"]*"|(?:(?:only |no one except )?${SET_ITEM}(?:(?:,? and |, | except )${SET_ITEM})*)(?=\\s|$)|\\S+`,
  'g',
);

interface Fit {
  cost: number;
  words: string[];
}

/** The phrases, nearest first, with the names from `text` put in. */
function ranked(text: string, phrases: Iterable<string>): { typed: string[]; fits: Fit[] } {
  const plain = text
    .replace(LEAD, '')
    .replace(/\.$/, '')
    .replace(CANNOT, "can't")
    .replace(CAN, 'can');
  const respelt = SETS.reduce((words, [like, ours]) => words.replace(like, ours), plain);
  const typed = respelt.match(TOKEN) ?? [];
  const fits = [...phrases].map((phrase) => fit(typed, phrase.replace(SCOPE, '')));
  return { typed, fits: fits.sort((a, b) => a.cost - b.cost) };
}

export function nearest(text: string, phrases: Iterable<string>): string | undefined {
  const words = ranked(text, phrases).fits[0]?.words;
  return words && (LEAD.exec(text)?.[0] ?? '') + words.join(' ');
}

/** The end of a message. A claim is offered only one of the same sense and verb, or else the nearest few actions. */
export function hintFor(text: string, phrases: string[]): string {
  const { typed, fits } = ranked(text, phrases);
  const offer = (words: string[] = []): string =>
    `; did you mean "${LEAD.exec(text)?.[0] ?? ''}${words.join(' ')}"?`;
  const [sense, verb = '', next] = fromCan(typed);
  if (!sense) return offer(fits[0]?.words);
  const claims = fits.filter(({ words }) => fromCan(words)[0] === sense);
  const same = claims.find(({ words }) => {
    const ours = fromCan(words)[1] ?? '';
    const isWhole = !words.some((word) => word.startsWith('{'));
    return (
      isWhole &&
      [verb, `${verb} ${next}`].some((one) => apart(one.toLowerCase(), ours) < COST.missing)
    );
  });
  if (same) return offer(same.words);
  const actions = uniqueBy(
    claims.map(({ words }) => fromCan(words).slice(1)),
    ([first]) => first,
  ).map((words) => `"${words.join(' ')}"`);
  return `, as no action is like that. The nearest are ${inWords(actions.slice(0, 3))}. "npx gitano-acl steps" lists them all.`;
}

/** The words from "can" or "can't" on. None if there is neither. */
function fromCan(words: string[]): string[] {
  const at = words.findIndex((word) => /^can('t)?$/i.test(word));
  return at < 0 ? [] : [words[at]?.toLowerCase() ?? '', ...words.slice(at + 1)];
}

const best = (fits: Fit[]): Fit | undefined => fits.sort((a, b) => a.cost - b.cost)[0];

/** Edit distance by words. `fits[n]` is the best for the phrase so far and n typed words. */
function fit(typed: string[], phrase: string): Fit {
  let fits: Fit[] = [];
  const after = (before: Fit | undefined, { cost, words }: Fit): Fit[] =>
    before ? [{ cost: before.cost + cost, words: [...before.words, ...words] }] : [];
  for (const part of ['', ...phrase.replace(/\(.*?\)/g, '').split(' ')]) {
    const next: Fit[] = [];
    for (let count = 0; count <= typed.length; count++) {
      const dropped = FILLER.test(typed[count - 1] ?? '') ? COST.filler : COST.extra;
      const ways = [
        ...after(next[count - 1], { cost: dropped, words: [] }),
        ...[1, 2, 0].flatMap((taken) =>
          after(fits[count - taken], fitPart(typed.slice(count - taken, count).join(' '), part)),
        ),
      ];
      next.push(best(ways) ?? { cost: 0, words: [] });
    }
    fits = next;
  }
  return fits.at(-1) as Fit;
}

/** One word of a phrase, against none, one or two that were typed. */
function fitPart(typed: string, part: string): Fit {
  const [, type, tail = ''] = /^\{(\w*)\}(.*)/.exec(part) ?? [];
  const choices = type === undefined ? part.split('/') : choicesOf(type);
  if (!typed)
    return { cost: COST.missing, words: [type === undefined ? (choices?.[0] ?? '') : part] };
  if (choices) {
    const fits = choices.map((word) => ({ cost: apart(typed.toLowerCase(), word), words: [word] }));
    return best(fits) as Fit;
  }
  if (type === 'text' || type === 'string')
    return {
      cost: typed.startsWith('"') ? 0 : COST.missing,
      words: [`"${typed.replaceAll('"', '')}"`],
    };
  if (type?.endsWith('Set') && isSetOf(type, typed))
    return { cost: COST.name, words: [typed.endsWith(tail) ? typed : typed + tail] };
  if (type === 'refSet') return { cost: COST.other * typed.split(' ').length, words: [part] };
  const isName =
    !typed.includes(' ') && !FILLER.test(typed) && (type !== 'int' || /^\d+$/.test(typed));
  if (!isName) return { cost: COST.other * typed.split(' ').length, words: [part] };
  return { cost: COST.name, words: [typed.endsWith(tail) ? typed : typed + tail] };
}

const isSetOf = (type: string, typed: string): boolean =>
  !FILLER.test(typed) && argumentsIn(typed, `{${type}}`) !== undefined;

function apart(typed: string, word: string): number {
  if (typed === word) return 0;
  if (SYNONYMS.some(([like, ours]) => ours === word && like.test(typed))) return COST.synonym;
  const share = distance(typed, word) / Math.max(typed.length, word.length);
  // Two typed words are one of ours only where a hyphen or a letter is all that differs.
  const spare = typed.split(' ').length - word.split(' ').length;
  return share < (spare > 0 ? 0.2 : 0.45) ? share * 2 : COST.other + Math.max(spare, 0);
}

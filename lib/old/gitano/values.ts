// The names that Lace rules speak of.
import { expandedKeys, factOf, type Facts } from '../../gitano/lace/match';
import { tryMatch } from '../../gitano/analysis/situation';
import { samplesOf } from '../lace-samples';
import type { Program } from '../../gitano/lace/link';
import { matchesOf, walk, type Match } from '../../gitano/lace/syntax';
import { pairsOf, unique } from '../../model/lists';
import { asTemplate, lookAlikes, namesAround, SOMEBODY } from '../samples';

export interface Values {
  /** Each is accepted by one of the matches. */
  named: string[];
  /** Each is nearly accepted by one, or is accepted by two at once. */
  odd: string[];
}

export const matchesIn = ({ statements }: Program): Match[] =>
  [...walk(statements)].flatMap(({ statement }) => matchesOf(statement));

export const keysOf = (match: Match): string[] => [match.key, ...expandedKeys(match)];

/** Gitano's rule for the names of users and groups. */
export const isName = (name: string): boolean => /^[a-z][a-z0-9_.-]+$/.test(name);

/** `word` completes a partial name. `facts` fill in `${}`, and `${user}` becomes `<who>`. */
export function valuesOf(matches: Match[], key: string, word: string, facts: Facts = {}): Values {
  const known = { ...facts, user: SOMEBODY };
  const found = matches
    .filter((match) => match.key === key && expandedKeys(match).every((one) => factOf(known, one)))
    .filter((match) => tryMatch(match, known) !== undefined)
    .flatMap((match) =>
      samplesOf(match, known).flatMap((text) => {
        const accepts = (it: string): boolean | undefined =>
          tryMatch({ ...match, key: 'it', inverted: false }, { ...known, it });
        const isOpen =
          match.comparison === 'prefix' && /\w$/.test(text) && !text.endsWith(SOMEBODY);
        const name = around(key, isOpen ? `${text}-` : text, word).find(accepts);
        return name ? [{ text: asTemplate(text), name: asTemplate(name) }] : [];
      }),
    );
  const named = unique(found.map(({ name }) => name));
  const before = { ref: 'refs/heads/old/', repository: 'old/' }[key] ?? 'old-';
  const both = pairsOf(named.slice(0, 20)).flatMap(([one, other]) => [
    joined(one, other, word),
    joined(other, one, word),
  ]);
  const odd = [...found.flatMap(({ text, name }) => lookAlikes(text, name, before)), ...both];
  return { named, odd: unique(odd).filter((name) => name && !named.includes(name)) };
}

/** Several sets of values as one, with only those that can be used. */
export function merged(all: Values[], isUsable: (value: string) => boolean): Values {
  const named = unique(all.flatMap((values) => values.named)).filter(isUsable);
  const odd = unique(all.flatMap((values) => values.odd)).filter(isUsable);
  return { named, odd: odd.filter((value) => !named.includes(value)) };
}

function around(key: string, text: string, word: string): string[] {
  const names = namesAround(text, word);
  if (key !== 'ref') return key === 'repository' ? names : names.slice(1);
  const starts = text.startsWith('refs/') ? [''] : ['refs/heads/', 'refs/'];
  return starts.flatMap((start) => names.map((name) => start + name));
}

/** `a/word` and `word-docs` give `a/word-docs`. */
function joined(start: string, end: string, word: string): string {
  const rest = end.replace(/^refs\/heads\//, '');
  return start.endsWith(word) && rest.startsWith(word) ? start + rest.slice(word.length) : '';
}

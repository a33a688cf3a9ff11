import { distance } from 'fastest-levenshtein';

/** The tail of an error message that offers the likely spelling of `word`, if there is one. */
export function didYouMean(word: string, known: Iterable<string>): string {
  let best: string | undefined;
  let least = word.length < 5 ? 2 : 3;
  for (const name of known) {
    if (Math.abs(name.length - word.length) >= least) continue;
    const apart = distance(word.toLowerCase(), name.toLowerCase());
    if (apart < least) [best, least] = [name, apart];
  }
  return best === undefined ? '' : `; did you mean ${best}?`;
}

// `any other ref`, `any other branch` and `any other tag`, in the rows or the headings of a table.

import { checkRefs } from '../../lib/model/set-checks';
import type { Item } from '../../lib/model/sets';
import type { Statement } from '../claims/statement';

const ANY_OTHER = /\bany other (?=(ref|branch|tag)\b)/i;

/** The words as an action takes them. */
export const withoutOther = (words: string): string => words.replace(ANY_OTHER, 'any ');

/** The refs that a table's actions have named so far. */
export class NamedRefs {
  private readonly earlier = new Map<string, Item[]>();

  /**
   * Give it each row or column in turn, with its words as they were typed. If those say `any other`,
   * it takes the refs that earlier ones name for the same action out of the statements.
   */
  add(words: string, statements: Statement[]): void {
    const named: [string, Item][] = [];
    for (const { deed, claims } of statements) {
      const action = JSON.stringify([deed.row.phrase, { ...deed.words, ref: '' }]);
      for (const claim of claims) {
        const own = claim.arguments.ref?.set;
        if (!own) continue;
        const item: Item = { is: 'set', text: own.text, set: own };
        named.push([action, item]);
        const items = this.earlier.get(action);
        if (!items || !ANY_OTHER.test(words)) continue;
        const text = own.text.replace('any ', 'any other ');
        const set = { text, items: [item], except: { text: 'those named earlier', items } };
        checkRefs(set);
        claim.arguments = { ...claim.arguments, ref: { sort: 'ref', set } };
      }
    }
    for (const [action, item] of named)
      this.earlier.set(action, [...(this.earlier.get(action) ?? []), item]);
  }
}

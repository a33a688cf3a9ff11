// The placeholders of an action's phrase, as places for sets.
import { isSet, unquoted } from '../../lib/model/sets';
import type { Declaration } from '../gherkin/declaration';

/** What a placeholder names. A `ref` is a `{reftype}` and its `{name}`. */
export type Slot =
  'ref' | 'branch' | 'tag' | 'repository' | 'user' | 'group' | 'path' | 'setting' | 'fixed';

const PLACEHOLDER = /\{reftype\} \{name\}|(?:\b(?:tag|file) )?\{\w*\}/g;
const SLOTS: Record<string, Slot> = {
  '{reftype} {name}': 'ref',
  '{branch}': 'branch',
  'tag {name}': 'tag',
  '{repository}': 'repository',
  '{person}': 'user',
  '{user}': 'user',
  '{group}': 'group',
};

/** Any other `{name}` may mean anything in a project's own action, so it stays one word. */
function slotFor(placeholder: string, { asks }: Declaration): Slot {
  const named = asks && { 'file {name}': 'path' as const, '{name}': 'setting' as const };
  return { ...SLOTS, ...named }[placeholder] ?? 'fixed';
}

export const slotsOf = (phrase: string, declaration: Declaration): Slot[] =>
  (phrase.match(PLACEHOLDER) ?? []).map((one) => slotFor(one, declaration));

/** The phrase with a parameter type for sets in each place that takes one. */
export const withSets = (phrase: string, declaration: Declaration): string =>
  phrase.replace(PLACEHOLDER, (placeholder) => {
    const slot = slotFor(placeholder, declaration);
    if (slot === 'fixed') return placeholder;
    return placeholder.replace(
      /\{.*\}/,
      `{${['ref', 'repository'].includes(slot) ? slot : 'name'}Set}`,
    );
  });

const ONE_REF = /^(branch|tag|ref) (\S+)$/;

export function holdsSet(slot: Slot, text: string): boolean {
  if (slot === 'fixed') return false;
  // Gitano writes "key.*" for an item that is added to a list.
  if (slot === 'setting') return isSet(text.replace(/\.\*$/, ''));
  return isSet(slot === 'ref' ? text.replace(ONE_REF, '$2') : text);
}

/** The arguments of the action's body, for words that are all single names. */
export const bodyArguments = (slots: Slot[], words: string[]): string[] => [
  ...slots.flatMap((slot, at) => {
    const text = words[at] as string;
    if (slot === 'fixed') return [text];
    return (slot === 'ref' ? text.split(' ') : [text]).map(unquoted);
  }),
  ...words.slice(slots.length),
];

/** How a slot names one ref, which is given in full. */
export function refWords(slot: Slot, ref: string): string {
  const [, space, name] = /^refs\/(heads|tags)\/(?!refs\/)(.+)/s.exec(ref) ?? [];
  const type = space === 'heads' ? 'branch' : space ? 'tag' : 'ref';
  if (slot === 'ref') return `${type} ${name ?? ref}`;
  return slot === type ? (name as string) : ref;
}

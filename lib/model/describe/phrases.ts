// How steps say each of a site's verbs.
import { inWords } from '../lists';
import { isMove, WHO, type Action } from '../question';
import type { Verb } from '../site';

/** A verb, at one public door or at any, and with the value that its step must name. */
export type Deed = Verb & Pick<Action, 'door' | 'value'>;

export const READ: Deed = { name: 'read' };
export const START_PUSH: Deed = { name: 'start-push' };
export const CREATE: Deed = { name: 'create-repository' };
export const DOORS = (['git', 'http', 'cgit'] as const).map((door): Deed => ({ ...READ, door }));

/** Each door needs a scenario of its own: one is skipped from the first door that a server lacks. */
export const atDoor = ({ door }: Deed): string =>
  door === 'cgit' ? 'on cgit' : `over ${door === 'git' ? 'git://' : 'HTTP'}`;

/** `%` stands for the objects, and `=` for the value. What is in brackets names the repository, and a table leaves it out. */
const PHRASES: Record<string, string> = {
  read: 'clone[ $]',
  'read git': 'clone[ $] using git',
  'read http': 'clone[ $] using http',
  'read cgit': 'browse[ $]',
  'start-push': 'start a push[ to $]',
  'create-repository': 'create[ repository $]',
  merge: 'push a merge to %[ in $]',
  'read-settings': 'read the settings[ of $]',
  configure: 'configure[ $]',
  'configure setting': 'set % to "="[ in $]',
  'unset setting': 'unset %[ in $]',
  'rename-repository': 'rename[ repository $] to =',
  'remove-repository': 'remove[ repository $]',
  'log-in': 'log in',
  'add-key user': 'add a key for %',
  'set-password user': 'set the password of %',
  'act-as user': 'act as %',
  'list-users': 'list users',
  'list-groups': 'list groups',
  'list-graveyard': 'list the graveyard',
  restore: 'restore = from the graveyard',
  purge: 'purge = from the graveyard',
  'create-user': 'create user %',
  'change-email': 'change the email of %',
  'change-name': 'change the name of %',
  'rename-user': 'rename user % to =',
  'remove-user': 'remove user %',
  'create-group': 'create group %',
  'show-group': 'show group %',
  'describe-group': 'describe group %',
  'add-user-to-group': 'add user = to group %',
  'remove-user-from-group': 'remove user = from group %',
  'add-group-to-group': 'add group = to group %',
  'remove-group-from-group': 'remove group = from group %',
  'rename-group': 'rename group % to =',
  'remove-group': 'remove group %',
};

/** Undefined for a verb that another one covers. */
export function phraseOf({ name, subject, door, value }: Deed): string | undefined {
  if (isMove(name)) return `${name} %${value ? ' as =' : ''}[ in $]`;
  if (name === 'change-file') return `change file %${value ? ' on ref =' : ''}[ in $]`;
  return PHRASES[`${name} ${door ?? subject}`] ?? PHRASES[name];
}

/** The site's administration is tried with these, which its scenario makes first. */
export const [SOME_USER, SOME_GROUP] = ['joiner', 'juniors'];

/** `freeName` is that of a repository that could be created. */
export function withValue(verb: Verb, freeName: string): Deed {
  const { name } = verb;
  if (!phraseOf(verb)?.includes('=')) return verb;
  const member = /^(add|remove)-user/.test(name) ? SOME_USER : SOME_GROUP;
  const other = { configure: WHO, 'rename-user': 'renamed', 'rename-group': 'renamed' }[name];
  return { ...verb, value: name.match(/-(to|from)-group$/) ? member : (other ?? freeName) };
}

/** It is done to the site as a whole, and names no repository. */
export const isOnSite = (deed: Deed): boolean => !phraseOf(deed)?.includes('$');

/** Several deeds must all be moves. Without `repositories`, the words are for a row of a table. */
export function deedWords(deeds: Deed[], objects = '', repositories?: string): string {
  const [first] = deeds as [Deed];
  const phrase = phraseOf(first)?.replace(first.name, (name) =>
    isMove(name) ? inWords(deeds.map((deed) => deed.name)) : name,
  );
  return (phrase ?? '').replace(
    /[%=]|\[(.*)\$\]/g,
    (mark, lead: string) =>
      ({ '%': objects, '=': first.value })[mark] ?? (repositories ? lead + repositories : ''),
  );
}

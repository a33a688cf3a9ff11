// Turns what a step or an ssh command does into questions for the model.
import { split } from '../../lib/model/kinds';
import { sourceOf } from '../../lib/model/pattern';
import { isMove, type Action, type Question } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';

/**
 * A question to the model, in a step's own names. A move with no `ref`, or a command with no
 * `target`, stands for all of them. With no `door`, it is asked for the person, over ssh.
 */
export interface Asked extends Pick<Action, 'name' | 'ref' | 'target' | 'value' | 'door'> {
  /** By default, the admin repository. */
  repository?: string;
  /** What must be allowed as well. */
  also?: Asked[];
}

/** For a move with no ref, one question for each kind of ref. */
export function byKind(site: Site, question: Question): Question[] {
  const { person, repository, action } = question;
  if (!isMove(action.name) || action.ref) return [question];
  const patterns = site.patterns(person, repository, 'ref');
  const sources = patterns.map((pattern) => sourceOf(pattern, person.name));
  return split(site.legal('ref'), sources).kinds.map((kind) => ({
    ...question,
    action: { ...action, ref: kind.example, kind },
  }));
}

const VERBS: Record<string, string> = {
  'user add': 'create-user',
  'user del': 'remove-user',
  'user rename': 'rename-user',
  'user email': 'change-email',
  'user name': 'change-name',
  'user list': 'list-users',
  'group add': 'create-group',
  'group del': 'remove-group',
  'group rename': 'rename-group',
  'group description': 'describe-group',
  'group show': 'show-group',
  'group list': 'list-groups',
  'group adduser': 'add-user-to-group',
  'group deluser': 'remove-user-from-group',
  'group addgroup': 'add-group-to-group',
  'group delgroup': 'remove-group-from-group',
};

/**
 * What the rules are asked about one ssh command, leaving out the refs of a push and the lines of a
 * list. `self` is the user whose account it would work on.
 */
export function askedBy(self: string, [command = '', ...words]: string[]): Asked[] {
  const [first = '', second = '', third, fourth] = words;
  const on = (name: string, path: string, more?: Partial<Asked>): Asked => ({
    name,
    repository: path.replace(/^\/+|(\.git)?\/*$/g, ''),
    ...more,
  });
  switch (command) {
    case 'as':
      return askedBy(first, words.slice(1));
    case 'git-upload-pack':
    case 'git-upload-archive':
      return [on('read', first)];
    case 'git-receive-pack':
      return [on('start-push', first)];
    case 'create':
      return [on('create-repository', first)];
    case 'destroy':
      return [on('remove-repository', first)];
    case 'copy':
      return [on('read', first), on('create-repository', second)];
    case 'rename':
      return [on('rename-repository', first, { value: second })];
    case 'config':
      if (second === 'show') return [on('read-settings', first)];
      return [
        on(second === 'set' ? 'configure' : 'unset', first, { target: third, value: fourth }),
      ];
    case 'user':
    case 'group': {
      const value = /user$|group$/.test(first) ? third : undefined;
      return [{ name: VERBS[`${command} ${first}`] ?? '', target: words[1], value }];
    }
    case 'graveyard':
      return [{ name: /^(purge|restore)$/.test(first) ? first : 'list-graveyard', value: third }];
    case 'whoami':
      return [{ name: 'log-in' }];
    case 'sshkey':
      return [{ name: 'add-key', target: self }];
    case 'passwd':
      return [{ name: 'set-password', target: self }];
    default:
      return [];
  }
}

/** Whether a command leaves the server as it is. */
export const onlyReads = (words: string[]): boolean =>
  /^(as \S+ |sudo \S+ )?(git-upload-\w+|whoami|info|help|ls|\w+ (list|show)|config \S+ show)( |$)/.test(
    words.join(' '),
  );

import { ADMIN_REPOSITORY } from '../../lib/gitano/vocabulary';
import type { Question } from './site-rules';

/** What the rules are asked about one ssh command, leaving out the refs of a push and the lines of a list. */
export function questionsIn(user: string, [command = '', ...words]: string[]): Question[] {
  const [first = '', second = '', third = '', fourth = ''] = words;
  const on = (operation: string, name: string, more = {}): Question => ({
    user,
    operation,
    repository: name.replace(/^\/+|(\.git)?\/*$/g, ''),
    ...more,
  });
  const onSite = (operation: string, more = {}): Question[] => [
    on(operation, ADMIN_REPOSITORY, more),
  ];
  switch (command) {
    case 'as':
      return questionsIn(first, words.slice(1)).map((question) => ({ ...question, as_user: user }));
    case 'git-upload-pack':
    case 'git-upload-archive':
      return [on('read', first)];
    case 'git-receive-pack':
      return [on('write', first)];
    case 'create':
      return [on('createrepo', first)];
    case 'destroy':
      return [on('destroyrepo', first)];
    case 'copy':
      return [on('read', first), on('createrepo', second)];
    case 'rename':
      return [on('read', first), on('renamerepo', first), on('createrepo', second)];
    case 'config':
      return [on(`config_${second}`, first, { key: third, value: fourth })];
    case 'user':
      return onSite(command + first, { targetuser: second });
    case 'group': {
      const [, prefix, suffix] = /^(.*)-(.*)$/.exec(second) ?? [];
      const member = /user$|group$/.test(first) ? third : undefined;
      return onSite(command + first, {
        targetgroup: second,
        'targetgroup/prefix': prefix,
        'targetgroup/suffix': suffix,
        member,
      });
    }
    case 'graveyard':
      return [
        ...onSite(command + first),
        ...(first === 'restore' ? [on('createrepo', third)] : []),
      ];
    case 'whoami':
    case 'sshkey':
    case 'passwd':
      return onSite(command);
    default:
      return [];
  }
}

/** Whether a command leaves the server as it is. */
export const onlyReads = (words: string[]): boolean =>
  /^(as \S+ |sudo \S+ )?(git-upload-\w+|whoami|info|help|ls|\w+ (list|show)|config \S+ show)( |$)/.test(
    words.join(' '),
  );

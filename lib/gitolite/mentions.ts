import type { Files } from '../model/question';
import { readConf } from './conf/statements';

/** The lines of the conf that give a user something by name: groups, rules and default roles. */
export function mentions(files: Files, user: string): string[] {
  return readConf(files).flatMap((line) => {
    const isDefaultRole = line.kind === 'config' && line.key.includes('.default.roles');
    const names =
      line.kind === 'group'
        ? line.members
        : line.kind === 'rule'
          ? line.users
          : isDefaultRole
            ? line.value.split(/[\s"']+/)
            : [];
    return names.includes(user) ? `${line.file}:${line.line}  ${line.text}` : [];
  });
}

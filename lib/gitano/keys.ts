// Who can log in to Gitano as whom: users/NAME/TAG.key.
import { flawed, throughSshd, type KeyFile } from '../model/keys';
import { flawOf, readPublicKey } from '../sandbox/doors/public-key';
import type { Files } from '../model/question';

const KEY = /^(users\/(?:.+\/)?([^/]+))\/([^/]+)\.key$/;

export function readKeys(files: Files): KeyFile[] {
  const read = [...files].flatMap(([file, text]): KeyFile | [] => {
    const [, folder, user, tag] = KEY.exec(file) ?? [];
    if (!user) return [];
    const one = { file, user, tag };
    if (!files.has(`${folder}/user.conf`)) {
      const flaw = { what: 'has no user.conf beside it', cure: 'add the user, or remove the key' };
      return flawed(one, flaw, 'nobody can log in with it');
    }
    // Gitano takes one line, and passes over empty ones at the end.
    const line = text.replace(/\n+$/, '');
    const key = line.includes('\n') ? undefined : readPublicKey(line);
    return key ? { ...one, key } : flawed(one, flawOf(line), 'nobody can log in with it');
  });
  return throughSshd(read);
}

// Gitolite takes any push to gitolite-admin, and may then stop before it has put it in force.
import { finding, topOf, type Finding } from '../model/finding';
import type { KeyFile } from '../model/keys';
import type { Files } from '../model/question';
import { InvalidRules } from '../model/site';
import { textOf } from '../system/bytes';

/** For a conf that Gitolite refuses. */
export const OLD_STAYS = 'the old rules and keys stay in force';
const OLD_KEYS_STAY =
  'the new rules apply, but no key is added or removed: the old keys stay in force';

/** All that stops a push, but for errors in the conf. */
export function notApplied(files: Files, keys: KeyFile[]): Finding[] {
  const at = (file: string, message: string): Finding =>
    finding(topOf(file), 'not-applied', message);
  const reserved = ['hooks', 'logs'].flatMap((name) => {
    const file = [...files.keys()].find((path) => path.split('/', 1)[0] === name);
    const cure = name === 'hooks' ? 'move it to local/hooks' : 'rename it, or remove it';
    const message = `Gitolite allows nothing called ${name} at the top of gitolite-admin; ${cure}. If this is pushed, ${OLD_STAYS}`;
    return file ? at(file, message) : [];
  });
  const fatal = keys.filter(({ isFatal }) => isFatal);
  return [
    ...reserved,
    ...fatal.map(({ file, problem, cure }) =>
      at(file, `${problem}; ${cure}. If this is pushed, ${OLD_KEYS_STAY}`),
    ),
  ];
}

/** Throws InvalidRules. */
export function requireApplied(files: Files, keys: KeyFile[]): void {
  const lines = notApplied(files, keys).map(({ file, message }) => `${textOf(file)}: ${message}.`);
  if (lines.length > 0) throw new InvalidRules(lines.join('\n'));
}

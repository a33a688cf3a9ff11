// What is wrong or doubtful in a site's key files, whatever the kind of server.
import { finding, topOf, type LintCheck, type Finding } from './finding';
import { NEW_KEY, type KeyFile } from './keys';

const LEAST_RSA_BITS = 2048;
const ASIDE =
  /^\.|(?<![a-z])(old|ex|former|left|leavers?|gone|departed|alumni|retired|(dis|in|de)activ[a-z]+|disabled?|removed|deleted|revoked|expired|suspended|blocked|unused|obsolete|deprecated|archived?s?|attic|trash|bak|backups?)(?![a-z])/i;

/** Whether a part of a path, such as `old`, says that its key is meant to be out of use. */
export const saysAside = (name: string): boolean => ASIDE.test(name);

export interface Owners {
  /** The parts of a key's path that the server pays no heed to. */
  labelsOf: (key: KeyFile) => string[];
  /** If nothing names a key's owner, the rest of a sentence that says so. */
  ifUnnamed: (key: KeyFile) => string | undefined;
}

/** One finding at most for each file. Those that the server stops at are left to the caller. */
export function lintKeys(keys: KeyFile[], { labelsOf, ifUnnamed }: Owners): Finding[] {
  return keys.flatMap((one) => {
    const { file, user, key, problem, cure, copyOf, isFatal } = one;
    const found = (check: LintCheck, message: string, cause: string = check): Finding =>
      finding(topOf(file), check, message, { cause, example: { user } });
    if (isFatal) return [];
    if (problem && copyOf) return found('shared-key', `${problem}; ${cure}`, copyOf.file);
    if (problem) return found('bad-key', `${problem}; ${cure}`, problem);
    const aside = labelsOf(one).find(saysAside);
    if (aside) {
      const message = `"${aside}" in its path sets nothing aside, and this key still logs in as ${user}; to revoke it, remove the file`;
      return found('aside-key', message);
    }
    if (key?.bits && key.bits < LEAST_RSA_BITS)
      return found(
        'weak-key',
        `it holds an RSA key of only ${key.bits} bits, which works; ${NEW_KEY}`,
      );
    if (copyOf) {
      const message = `it is a copy of ${copyOf.file}, so the key would outlast the removal of either; remove one`;
      return found('idle-key', message, 'copy');
    }
    const rest = ifUnnamed(one);
    return rest
      ? found('idle-key', `it logs in as ${user}, who is in no group or rule${rest}`)
      : [];
  });
}

// What of a checkout is put where Gitolite will read it.
import type { Files } from '../../model/question';
import { InvalidRules } from '../../model/site';
import { textOf } from '../../system/bytes';
import { MAIN_CONF } from '../conf/lines';

/** Gitolite includes no other file. Its own pattern lets any character stand for the dot. */
export const isConf = (path: string): boolean => /[^/].conf$/.test(path);

/** Gitolite keeps code of its own in these places, and would run what a checkout put there. */
const RUN_BY_GITOLITE = /^(hooks|logs)(\/|$)|^conf\/(gitolite\.conf-compiled\.pm|rule_info)/;

const UNREADABLE: [sign: RegExp, problem: string][] = [
  [/\0/, 'is in UTF-16, which Gitolite cannot read. Save it as UTF-8'],
  [
    /^[^\n]*\r[^\r\n]/,
    'ends its lines with a carriage return alone, so Gitolite sees one line. Save it with LF',
  ],
  [/^(\s|#.*\n)*$/, 'is empty, so nobody could do anything. Give it its rules'],
];

/**
 * Conf files and keys are given whole. Any other file is given empty, as an `include` that meets it
 * fails. Throws InvalidRules for a file that is not safe to give, or that Gitolite cannot read.
 */
export function adminFiles(files: Files): Files {
  const given = new Map<string, string>();
  for (const [path, text] of files) {
    // Gitolite opens each line that `find` prints, in a way that runs one that ends in `|`.
    if (/\p{Cc}/u.test(textOf(path)) || path.split('/').some((part) => /^(\.\.?|)$/.test(part)))
      throw new InvalidRules(
        `The file name ${JSON.stringify(textOf(path))} has a line break, a control character or "..", with which Gitolite could be made to run a command. Rename the file.`,
      );
    if (RUN_BY_GITOLITE.test(path)) continue;
    given.set(path, isConf(path) || /^keydir\/.*\.pub$/.test(path) ? text : '');
  }
  const main = files.get(MAIN_CONF) ?? '';
  const problem = UNREADABLE.find(([sign]) => sign.test(main))?.[1];
  if (problem) throw new InvalidRules(`${MAIN_CONF}:1: this file ${problem}.`);
  return given;
}

import { posix } from 'node:path';
import { keyHolder, likelyRoles, undefinedGroups, type Files } from '../conf/statements';
import { isConf } from './admin-files';

const TEMPLATE_DATA = /^=begin template-data$[^]*?^=end$/gm;
const DEFAULT_ROLE = /^\s*option\s+default\.roles\S*\s*=\s*(\w+)/gm;

/**
 * What a checkout shows of its site's rc file, beyond what perl/gitolite.rc assumes of every site:
 * `role NAME` for each role that it hands out, and `sugar keysubdirs-as-groups` if it needs that.
 * A live server's rc is out of reach, so there a name that looks like a role is taken for one.
 */
export function assumedFor(files: Files, isLive = false): string[] {
  const conf = [...files].flatMap(([path, text]) => (isConf(path) ? text : [])).join('\n');
  const templates = conf.match(TEMPLATE_DATA)?.join('\n') ?? '';
  const roles = [...templates.matchAll(/^\s*(\w+)\s*=/gm), ...conf.matchAll(DEFAULT_ROLE)];
  const folders = new Set([...files.keys()].filter(keyHolder).map(groupOf));
  const needsFolders = folders.size > 0 && undefinedGroups(files).some((name) => folders.has(name));
  return [
    ...new Set(
      [...roles.map(([, name]) => name), ...(isLive ? likelyRoles(files) : [])].map(
        (name) => `role ${name}`,
      ),
    ),
    ...(needsFolders ? ['sugar keysubdirs-as-groups'] : []),
  ];
}

const groupOf = (key: string): string => `@${posix.basename(posix.dirname(key))}`;

// Runs features that nobody has vouched for. Cucumber starts in a folder that holds only them, so it
// finds no configuration, steps or packages of their author's.

import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { REPORTS } from '../../support/report/red-reports';
import { POLICIES } from '../../support/run/policies';
import { NEW_LINES, readSettings, sandboxOnly } from '../../support/run/settings';
import type { Checkout } from '../../support/servers';
import { outsideHook } from '../system/checkout/clone';
import { writeFiles } from '../system/checkout/tree';
import { start } from '../system/child';
import { atExit } from '../system/exit';
import { writeWhole } from '../system/files';
import { removeFolder } from '../system/folders';
import type { Features } from './find-features';
import { note, print } from './output';

const quotedPath = (file: string): string =>
  JSON.stringify(require.resolve(join(__dirname, '../../support', file)));
const CONFIG = `require(${quotedPath('typescript.cjs')});
module.exports = require(${quotedPath('config')}).configure({ paths: ['**/*.{feature,feature.md}'] });
`;
const POLICY_TAG = new RegExp(`@(${POLICIES.join('|')})(\\s|$)`);

/** Prints the run as it goes. `name` is what the output calls the rules. See Target for `newLines`. */
export async function runFeatures(
  features: Features,
  { kind, files }: Checkout,
  name: string,
  { tags, newLines }: { tags?: string; newLines?: string[] },
): Promise<'passed' | 'failed' | 'abandoned'> {
  const scratch = mkdtempSync(join(tmpdir(), 'gitano-acl-check-'));
  atExit(() => removeFolder(scratch));
  const [cwd, ruleset] = [join(scratch, 'run'), join(scratch, name)];
  writeFiles(cwd, features);
  // Not the commit's tree, but the files that lint judged: in these, each link has been resolved.
  writeFiles(ruleset, files, kind.encoding);
  writeWhole(join(scratch, 'cucumber.cjs'), CONFIG);

  const controller = new AbortController();
  atExit(() => controller.abort());
  const home = dirname(require.resolve('@cucumber/cucumber/package.json'));
  const args = ['--config', '../cucumber.cjs', ...(tags ? ['--tags', tags] : [])];
  const child = start(process.execPath, [join(home, 'bin/cucumber.js'), ...args], {
    cwd,
    signal: controller.signal,
    env: {
      ...environment(features),
      ACL_RULESET: ruleset,
      TMPDIR: scratch,
      [NEW_LINES]: newLines?.join('\n'),
    },
  });
  for (const [stream, show] of [
    [child.stdout, print],
    [child.stderr, note],
  ] as const) {
    createInterface(stream).on('line', (line) => {
      // The reports go with the folder.
      if (!line.includes(REPORTS.page))
        show(line.replace(`${scratch}/`, '').replace(`../${name}/`, name));
    });
  }
  if ((await child.ended).status === 0) return 'passed';
  const results = JSON.parse(readFileSync(join(cwd, REPORTS.results), 'utf8')) as object;
  return 'abandoned' in results ? 'abandoned' : 'failed';
}

/** Without a live server, and without what git and Gitolite tell their hooks. */
function environment(features: Features): NodeJS.ProcessEnv {
  const given = sandboxOnly(outsideHook(process.env));
  const settings = readSettings(given);
  const namesPolicy = [...features.values()].some((text) => POLICY_TAG.test(String(text)));
  return {
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !name.startsWith('GL_'))),
    // These may be relative to this folder.
    ACL_GITOLITE: settings.gitolite,
    ACL_GITOLITE_RC: settings.gitoliteRc,
    ACL_GITOLITE_VREFS: settings.gitoliteVrefs,
    ACL_SNAPSHOT: settings.snapshotFile,
    ACL_MULTIMAIL: settings.multimail,
    ACL_CGIT_CGI: settings.cgit,
    ACL_POLICY: namesPolicy ? undefined : 'committed',
    ACL_ACCESS_TABLE: '0',
  };
}

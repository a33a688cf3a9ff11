// Runs features that nobody has vouched for. Cucumber starts in a folder that holds only them, so it
// finds no configuration, steps or packages of their author's.
import { mkdtempSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { REPORTS } from '../../support/report/red-reports';
import { POLICIES } from '../../support/run/policies';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { start } from '../system/child';
import { atExit } from '../system/exit';
import { writeWhole } from '../system/files';
import { removeFolder } from '../system/folders';
import { outsideHook } from './history';
import { note, print } from './output';

type Features = Map<string, Buffer>;

const pathOf = (file: string): string =>
  JSON.stringify(require.resolve(join(__dirname, '../../support', file)));
const CONFIG = `require(${pathOf('typescript.cjs')});
module.exports = require(${pathOf('config')}).configure({ paths: ['**/*.feature'] });
`;
const POLICY_TAG = new RegExp(`@(${POLICIES.join('|')})(\\s|$)`);

/** The contents of each .feature file below a folder, by path. Hidden folders and packages are left out. */
export function findFeatures(folder: string, below = '', found: Features = new Map()): Features {
  for (const entry of readdirSync(join(folder, below), { withFileTypes: true })) {
    const path = join(below, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) findFeatures(folder, path, found);
    else if (path.endsWith('.feature') && statSync(join(folder, path)).isFile())
      found.set(path, readFileSync(join(folder, path)));
  }
  return found;
}

/** Prints the run as it goes. `ruleset.name` is what the output calls the rules in its folder. */
export async function runFeatures(
  features: Features,
  ruleset: { folder: string; name: string },
  tags?: string,
): Promise<'passed' | 'failed' | 'abandoned'> {
  const scratch = mkdtempSync(join(tmpdir(), 'gitano-acl-check-'));
  atExit(() => removeFolder(scratch));
  const cwd = join(scratch, 'run');
  for (const [path, contents] of features) writeWhole(join(cwd, path), contents);
  writeWhole(join(scratch, 'cucumber.cjs'), CONFIG);
  symlinkSync(ruleset.folder, join(scratch, ruleset.name));

  const controller = new AbortController();
  atExit(() => controller.abort());
  const home = dirname(require.resolve('@cucumber/cucumber/package.json'));
  const args = ['--config', '../cucumber.cjs', ...(tags ? ['--tags', tags] : [])];
  const child = start(process.execPath, [join(home, 'bin/cucumber.js'), ...args], {
    cwd,
    signal: controller.signal,
    env: { ...environment(features), ACL_RULESET: join(scratch, ruleset.name), TMPDIR: scratch },
  });
  for (const [stream, show] of [
    [child.stdout, print],
    [child.stderr, note],
  ] as const) {
    createInterface(stream).on('line', (line) => {
      // The reports go with the folder.
      if (!line.includes(REPORTS.page))
        show(line.replace(`${scratch}/`, '').replace(`../${ruleset.name}/`, ruleset.name));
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
    ACL_MULTIMAIL: settings.multimail,
    ACL_CGIT_CGI: settings.cgit,
    ACL_POLICY: namesPolicy ? undefined : 'committed',
    ACL_ACCESS_TABLE: '0',
  };
}

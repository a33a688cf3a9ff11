// `init` in a checkout where the package is not installed.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { keydir } from './keys';
import { CLI, ROOT } from './project';

/** Runs it in the project's `ruleset`, and points its configuration at this source. */
export async function init(project, env = {}) {
  const cwd = project.path('ruleset');
  const { status, output } = await project.node(['--', CLI, 'init'], env, { cwd });
  assert.equal(status, 0, output);
  const config = project
    .read('ruleset/cucumber.cjs')
    .replace('gitano-acl/config', `${ROOT}/support/config`);
  project.write({
    'ruleset/cucumber.cjs': `require('${ROOT}/support/typescript.cjs');\n${config}`,
  });
}

/** Makes the project's `ruleset` a checkout of Acme, with its keys. Gives its path. */
export function copyAcme(project) {
  cpSync(`${ROOT}/test/fixtures/acme`, project.path('ruleset'), { recursive: true });
  const users = project.read('ruleset/users').trim().split('\n');
  for (const [path, key] of Object.entries(keydir(...users)))
    project.write({ [`ruleset/${path}`]: key });
  return project.path('ruleset');
}

// A user's project in a temporary folder, from which the real commands are run.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
export const CUCUMBER = join(ROOT, 'node_modules/@cucumber/cucumber/bin/cucumber.js');
export const CLI = join(ROOT, 'bin/gitano-acl.cjs');
export const SEVEN = join(ROOT, 'test/fixtures/seven.feature');

export function cleanEnvironment() {
  const ours =
    /^(ACL_|GITHOST|GITANO|GITHUB_ACTIONS|NODE_TEST|SSH_AUTH_SOCK|npm_(?!config_(cache|registry|userconfig)))/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !ours.test(name)));
}

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'acl-test-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A promise of the status and output, which also has the `child`. */
export function launch(file, args, options) {
  const child = spawn(file, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const result = { stdout: '', stderr: '', output: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      result[name] += chunk;
      result.output += chunk;
    });
  }
  return Object.assign(
    once(child, 'close').then(([status]) => ({ ...result, status })),
    { child },
  );
}

/** A feature with one scenario for each list of steps. */
export const feature = (...scenarios) =>
  `Feature: A test\n${scenarios
    .map(
      (steps, index) =>
        `  Scenario: ${index}\n${[steps]
          .flat()
          .map((step) => `    * ${step}\n`)
          .join('')}`,
    )
    .join('')}`;

// `the test does NAME` waits for a handler in the test's own process, and so does each scenario's end.
const STEPS = `
import { After } from '${ROOT}/node_modules/@cucumber/cucumber';
import { step } from '${ROOT}/support';
const call = async (name: string) => process.env.TEST_URL && (await fetch(process.env.TEST_URL + name)).text();
step('the test does {name}', (_, name: string) => call(name));
After(() => call('after'));
`;

export class Project {
  handlers = {};

  constructor(t, files = {}) {
    this.t = t;
    this.folder = temporaryFolder(t);
    this.write({
      'cucumber.cjs': `require('${ROOT}/support/typescript.cjs');\nmodule.exports = require('${ROOT}/support/config').configure();\n`,
      'steps/test.ts': STEPS,
      'tmp/.keep': '',
      ...files,
    });
    this.env = {
      ...cleanEnvironment(),
      TMPDIR: this.path('tmp'),
      XDG_STATE_HOME: this.path('state'),
    };
  }

  path = (path) => join(this.folder, path);
  read = (path) => readFileSync(this.path(path), 'utf8');
  list = (path) =>
    existsSync(this.path(path))
      ? readdirSync(this.path(path)).filter((name) => name !== '.keep')
      : [];

  write(files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content);
    }
  }

  /** Copies a policy's rules to `ruleset`, with `edit` applied to core.lace. */
  ruleset(policy, edit = (text) => text) {
    cpSync(join(ROOT, 'rulesets', policy), this.path('ruleset'), {
      recursive: true,
      dereference: true,
      filter: () => true,
    });
    this.write({ 'ruleset/rules/core.lace': edit(this.read('ruleset/rules/core.lace')) });
    return this.path('ruleset');
  }

  async on(handlers) {
    this.handlers = handlers;
    if (this.env.TEST_URL) return;
    const server = createServer(async (request, response) => {
      await this.handlers[request.url.slice(1)]?.();
      response.setHeader('connection', 'close').end();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    this.t.after(() => server.close().closeAllConnections());
    this.env.TEST_URL = `http://127.0.0.1:${server.address().port}/`;
  }

  cli = (args, env = {}) => this.node(['--', CLI, ...args], env);
  cucumber = (args = [], env = {}, options = {}) => this.node([CUCUMBER, ...args], env, options);
  node = (args, env, options) =>
    launch(process.execPath, args, { cwd: this.folder, env: { ...this.env, ...env }, ...options });

  /** Runs scenarios serially, and gives each one's first failure as `failures[n]`. */
  async run(scenarios, env = {}) {
    this.write({ 'test.feature': feature(...scenarios) });
    rmSync(this.path('result.json'), { force: true });
    const result = await this.cucumber(
      ['test.feature', '--parallel', '0', '--format', 'json:result.json'],
      env,
    );
    const text = existsSync(this.path('result.json')) && this.read('result.json');
    const failures = (text ? JSON.parse(text)[0].elements : []).map(({ steps }) => {
      const failed = steps.find((step) => !['passed', 'skipped'].includes(step.result.status));
      return (
        failed && {
          step: failed.name ?? 'hook',
          message: failed.result.error_message ?? failed.result.status,
        }
      );
    });
    return { ...result, failures };
  }

  /** Each case is `[steps, cause]`. Its last step must fail with that cause or, with none, all must pass. */
  async check(cases, env = {}) {
    const { failures, output } = await this.run(
      cases.map(([steps]) => steps),
      env,
    );
    assert.equal(failures.length, cases.length, output);
    const wrong = cases.flatMap(([steps, cause], index) => {
      const [last, failure] = [[steps].flat().at(-1).split('\n')[0], failures[index]];
      const isRight = cause ? failure?.step === last && cause.test(failure.message) : !failure;
      return isRight
        ? []
        : [
            `${last}\n  wanted ${cause ?? 'a pass'}\n  got ${failure ? `${failure.step}: ${failure.message}` : 'a pass'}`,
          ];
    });
    assert.ok(wrong.length === 0, wrong.join('\n'));
    return output;
  }
}

// The package as another project gets it. These fetch from the npm registry.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { after, before, test } from 'node:test';
import { cleanEnvironment, launch, ROOT, temporaryFolder } from './rig/project';

const NEWER_NODES = ['24', '26'];
const work = temporaryFolder({ after });
let tarball;

async function sh(cwd, command, env = {}) {
  const { status, stdout, output } = await launch('sh', ['-c', command], {
    cwd,
    env: { ...cleanEnvironment(), ...env },
  });
  assert.equal(status, 0, `${command}\n${output}`);
  return stdout;
}

function emptyProject(name, manifest = {}) {
  mkdirSync(`${work}/${name}/step-definitions`, { recursive: true });
  writeFileSync(`${work}/${name}/package.json`, JSON.stringify(manifest));
  return `${work}/${name}`;
}

before(async () => {
  // What is in the working tree, committed or not, as a repository of its own.
  await sh(
    ROOT,
    `mkdir ${work}/source && git ls-files -co --exclude-standard | tar -cT - | tar -xC ${work}/source`,
  );
  await sh(
    `${work}/source`,
    'git init -q && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm t',
  );
  tarball = `${work}/${(await sh(ROOT, `npm pack --silent --pack-destination ${work}`)).trim()}`;
});

/** The example in the manual, so that it is known to work. */
function addOwnSteps(project) {
  const page = readFileSync(`${ROOT}/docs/your-own-suite.md`, 'utf8');
  writeFileSync(`${project}/step-definitions/own.ts`, /```ts\n([^]*?)```/.exec(page)[1]);
  writeFileSync(`${project}/features/own.feature`, /```gherkin\n([^]*?)```/.exec(page)[1]);
}

test('from a tarball: init, the suite, typed steps of your own, and the tools', async () => {
  const project = emptyProject('tarball');
  await sh(project, `npm install ${tarball} && npx gitano-acl init --policy simple`);
  addOwnSteps(project);
  assert.match(await sh(project, 'npx cucumber-js --parallel 2'), /(\d+) scenarios \(\1 passed\)/);
  assert.ok(existsSync(`${project}/reports/cucumber.html`));
  assert.equal(
    await sh(project, 'find node_modules -path "*/@cucumber/cucumber/package.json" | wc -l'),
    '1\n',
  );
  await sh(
    project,
    `${ROOT}/node_modules/.bin/tsc --noEmit --strict --skipLibCheck --module nodenext step-definitions/own.ts`,
  );
  await sh(
    project,
    'npx gitano-acl lint ruleset && npx gitano-acl coverage --threshold 1 features/own.feature',
  );
  const script =
    "import { compile } from 'gitano-acl/lace'; console.log(compile('a', () => 'deny no').decide({}).reason)";
  assert.equal(await sh(project, `node --input-type=module -e "${script}"`), 'no\n');
});

test('from a git URL, inside a gitano-admin checkout, whose own rules are the ones tested', async () => {
  const project = emptyProject('checkout', { type: 'module' });
  cpSync(`${ROOT}/rulesets/simple`, project, {
    recursive: true,
    dereference: true,
    filter: () => true,
  });
  await sh(project, `npm install git+file://${work}/source && npx gitano-acl init --policy simple`);
  addOwnSteps(project);
  const some = 'npx cucumber-js features/own.feature features/simple/at-a-glance.feature';
  assert.match(await sh(project, some), /3 scenarios \(3 passed\)/);
  assert.match(
    await sh(project, `sed -i '/Private repositories/d' rules/core.lace && ! ${some}`),
    /✗ yes, not no/,
  );
});

for (const version of NEWER_NODES) {
  test(`on Node ${version}, in a checkout and installed`, async () => {
    const project = emptyProject(version);
    await sh(project, `npm install node@${version} ${tarball}`);
    const env = { PATH: `${project}/node_modules/node/bin${delimiter}${process.env.PATH}` };
    assert.match(await sh(project, 'node --version', env), new RegExp(`^v${version}`));
    await sh(project, 'npx gitano-acl init', env);
    addOwnSteps(project);
    await sh(
      project,
      'npx cucumber-js features/own.feature && npx gitano-acl coverage --threshold 1 features/own.feature',
      env,
    );
    assert.match(
      await sh(`${work}/source`, 'npm ci && npx cucumber-js --parallel 2', env),
      /(\d+) scenarios \(\1 passed\)/,
    );
    await sh(
      `${work}/source`,
      'npx gitano-acl coverage --threshold 1 test/fixtures/seven.feature',
      env,
    );
  });
}

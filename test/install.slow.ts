// The package as another project gets it, on each Node and each Cucumber. These fetch from the npm registry.
// scripts/other-versions.sh installs the Nodes.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { after, before, test } from 'node:test';
import { leftoversOf } from './rig/leftovers';
import { cleanEnvironment, feature, launch, Project, ROOT, temporaryFolder } from './rig/project';
import { startServer } from './rig/server';

/** Each Node, with the Cucumber that npm chooses for it. */
const CUCUMBER_FOR = { 20: 12, 22: 13, 24: 13, 26: 13 };
const OWN_NODE = process.versions.node.split('.')[0];
const CUCUMBER = 'node_modules/.bin/cucumber-js';
const CLI = 'node_modules/.bin/gitano-acl';
/** With no make, ssh2 does without its optional native parts, which are slow to compile. */
const INSTALL = 'MAKE=false npm install --prefer-offline --no-audit --no-fund';
const SMALL = {
  'small.feature': feature([
    'a user ann',
    'admin creates repository private/web',
    "ann can't clone private/web",
  ]),
};
const work = temporaryFolder({ after });

function withNode(version, env = cleanEnvironment()) {
  const bin = `${ROOT}/node_modules/.cache/versions/node${version}/bin`;
  return { ...env, PATH: `${bin}${delimiter}${process.env.PATH}` };
}

async function sh(cwd, command, env = cleanEnvironment()) {
  const { status, stdout, output } = await launch('sh', ['-c', command], { cwd, env });
  assert.equal(status, 0, `${command}\n${output}`);
  return stdout;
}

function install(name, packages, env) {
  mkdirSync(`${work}/${name}`);
  writeFileSync(`${work}/${name}/package.json`, '{}');
  return sh(`${work}/${name}`, `${INSTALL} ${packages}`, env);
}

before(async () => {
  const [tarball] = await Promise.all([
    sh(ROOT, `npm pack --silent --pack-destination ${work}`),
    // What is in the working tree, committed or not, as a repository of its own.
    sh(
      ROOT,
      `mkdir ${work}/source && git ls-files -co --exclude-standard | tar -cT - | tar -xC ${work}/source &&
       cd ${work}/source && git init -q && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm t`,
    ),
  ]);
  await Promise.all([
    install('12', `git+file://${work}/source`, withNode(20)),
    install('13', `${work}/${tarball.trim()}`, withNode(22)),
  ]);
});

/** An empty project that shares one of the two installations. */
function projectOn(t, node, files) {
  const project = new Project(t, files);
  project.env = withNode(node, project.env);
  project.sh = (command) => sh(project.folder, command, project.env);
  symlinkSync(`${work}/${CUCUMBER_FOR[node]}/node_modules`, project.path('node_modules'));
  return project.sh('rm -r cucumber.cjs steps').then(() => project);
}

/** The example in the manual, so that it is known to work. */
function addOwnSteps(project) {
  const page = readFileSync(`${ROOT}/docs/your-own-suite.md`, 'utf8');
  project.write({
    'step-definitions/own.ts': /```ts\n([^]*?)```/.exec(page)[1],
    'features/own.feature': /```gherkin\n([^]*?)```/.exec(page)[1],
  });
}

for (const [node, cucumber] of Object.entries(CUCUMBER_FOR)) {
  test(`Node ${node}, Cucumber ${cucumber}: TypeScript steps in an ES module project, and a checkout`, async (t) => {
    const project = await projectOn(t, node, { ...SMALL, 'package.json': '{"type":"module"}' });
    assert.match(
      await project.sh(`node --version && ${CUCUMBER} --version`),
      new RegExp(`^v${node}\\..*\\n${cucumber}\\.`),
    );
    await project.sh(`${CLI} init --policy simple`);
    addOwnSteps(project);
    const output = await project.sh(`${CUCUMBER} features/own.feature 2>&1`);
    assert.match(output, /\(1 passed\)/);
    assert.doesNotMatch(output, /\bError\b|Warning\b/);
    assert.match(project.read('reports/junit.xml'), /tests="1"/);
    await project.sh(`${CLI} coverage --threshold 1 features/own.feature`);
    if (node === OWN_NODE) return;
    project.write({ 'checkout.cjs': `module.exports = require('${ROOT}/cucumber.cjs');` });
    const fromSource = `${ROOT}/${CUCUMBER} --config checkout.cjs small.feature`;
    assert.match(await project.sh(`rm -r step-definitions && ${fromSource}`), /\(1 passed\)/);
  });
}

test('the package runs compiled code, and loads ts-node only for TypeScript steps', async (t) => {
  const project = await projectOn(t, 22, {
    ...SMALL,
    'spy.cjs': `process.on('exit', () => require('fs').writeFileSync('loaded', Object.keys(require.cache).join('\\n')));`,
  });
  await project.sh(`${CLI} init --policy simple`);
  const loadedBy = async (command) => {
    await project.sh(`node --require ./spy.cjs ${command}`);
    assert.match(project.read('loaded'), /gitano-acl\/dist\/.*\.js$/m);
    return project.read('loaded').match(/\w+\.ts$|ts-node(?=\/dist\/index)|\/typescript\//gm);
  };
  assert.equal(await loadedBy(`${CLI} lint ruleset`), null);
  assert.equal(await loadedBy(`${CUCUMBER} small.feature`), null);
  addOwnSteps(project);
  assert.deepEqual(await loadedBy(`${CUCUMBER} features/own.feature`), ['own.ts', 'ts-node']);
});

test('it brings one Cucumber, its types, and the Lace library', async (t) => {
  const project = await projectOn(t, 22);
  addOwnSteps(project);
  const copies = `find ${work}/12 ${work}/13 -path "*/@cucumber/cucumber/package.json" | wc -l`;
  assert.equal(await project.sh(copies), '2\n');
  await project.sh(
    `${ROOT}/node_modules/.bin/tsc --noEmit --strict --skipLibCheck --module nodenext step-definitions/own.ts`,
  );
  const script =
    "import { compile } from 'gitano-acl/lace'; console.log(compile('a', () => 'deny no').decide({}).reason)";
  assert.equal(await project.sh(`node --input-type=module -e "${script}"`), 'no\n');
});

for (const node of [20, 22]) {
  const cucumber = `Cucumber ${CUCUMBER_FOR[node]}`;

  test(`${cucumber}: inside a gitano-admin checkout, its own rules are the ones tested`, async (t) => {
    const project = await projectOn(t, node, SMALL);
    const options = { recursive: true, dereference: true, filter: () => true };
    cpSync(`${ROOT}/rulesets/simple`, project.folder, options);
    await project.sh(`${CLI} init --policy simple`);
    assert.match(await project.sh(`${CUCUMBER} small.feature --parallel 2`), /\(1 passed\)/);
    assert.match(
      await project.sh(
        `sed -i '/Private repositories/d' rules/core.lace && ! ${CUCUMBER} small.feature 2>&1`,
      ),
      /expected a refusal, but the server allowed it/,
    );
  });

  for (const [signal, status, workers, isLive, how] of [
    ['SIGINT', 130, 0, true, 'to the group'],
    ['SIGINT', 130, 2, true, 'to the group'],
    ['SIGTERM', 143, 0, false, 'to the process'],
    ['SIGTERM', 143, 2, true, 'to the process'],
    ['SIGINT', 130, 2, false, 'until it gives up'],
  ]) {
    const where = isLive ? 'a live server' : 'the sandbox';
    test(`${cucumber}: ${signal} ${how} leaves nothing, with ${workers} workers on ${where}`, async (t) => {
      const steps = ['a user ann', 'admin creates repository web', 'it waits', 'ann can clone web'];
      const project = await projectOn(t, node, {
        'features/a.feature': feature(...Array(30).fill(steps)),
        'features/wait.cjs': `require('gitano-acl').step('it waits', async () => void (await fetch(process.env.TEST_URL + 'it')));`,
      });
      project.write({
        'cucumber.cjs': `module.exports = require('gitano-acl/config').configure();`,
      });
      const server = isLive ? await startServer(t) : undefined;
      const before = server?.state();
      const send = () =>
        process.kill(how === 'to the group' ? -run.child.pid : run.child.pid, signal);
      let reached = 0;
      await project.on({
        it() {
          if (reached++ === 0) send();
          if (how !== 'until it gives up') return undefined;
          const timer = setInterval(() => run.child.kill(signal), 500);
          return run.finally(() => clearInterval(timer));
        },
      });
      const run = launch(CUCUMBER, ['--parallel', String(workers)], {
        cwd: project.folder,
        env: { ...project.env, ...server?.settings },
        detached: true,
      });
      const result = await run;
      assert.equal(result.status, status, result.output);
      assert.ok(reached < 10, `${reached} scenarios went on`);
      assert.deepEqual([server?.state(), await leftoversOf(project)], [before, []]);
    });
  }
}

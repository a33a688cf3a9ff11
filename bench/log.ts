// `log` over a long history of a firm's site. COMMITS sets its length.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { openCheckout } from '../support/servers';
import { keydir } from '../test/rig/keys';
import { CLI, Project, ROOT } from '../test/rig/project';
import { round, seconds } from './measure';

const COMMITS = Number(process.env.COMMITS ?? 1000);
const SITE = `${ROOT}/test/fixtures/acme`;
const GROUPS = ['backend', 'frontend', 'data', 'ops', 'finance'];
const REPOSITORIES = ['svc/billing', 'finance/payroll', 'web/shop', 'data/etl', 'lib/common'];

/** In turn: a hire, a grant, a new key, a comment, the grant goes, and the hire leaves. */
export function makeHistory(folder) {
  const { files } = openCheckout(SITE);
  const [conf, groups] = [files.get('conf/gitolite.conf'), files.get('conf/groups.conf')];
  const users = readFileSync(`${SITE}/users`, 'utf8').trim().split('\n');
  const edits = (n) => {
    const grant = `${conf}\nrepo ${REPOSITORIES[n % 5]}\n    RW fix/ = hire${n}\n`;
    const keys = keydir(`hire${n}`, `laptop/hire${n}`);
    const gone = Object.fromEntries(Object.keys(keys).map((path) => [path, undefined]));
    return [
      { 'conf/groups.conf': `${groups}@${GROUPS[n % 5]} = hire${n}\n`, ...keydir(`hire${n}`) },
      { 'conf/gitolite.conf': grant },
      keys,
      { 'conf/gitolite.conf': `${grant}# Until the fix is in.\n` },
      { 'conf/gitolite.conf': conf },
      { 'conf/groups.conf': groups, ...gone },
    ];
  };
  const first = { ...Object.fromEntries(files), ...keydir(...users) };
  const stream = Array.from({ length: COMMITS }, (_, at) => {
    const changes = at === 0 ? first : edits(Math.floor((at - 1) / 6))[(at - 1) % 6];
    const lines = Object.entries(changes).map(([path, text]) =>
      text === undefined
        ? `D ${path}\n`
        : `M 644 inline ${path}\ndata ${Buffer.byteLength(text)}\n${text}\n`,
    );
    const committer = `committer Admin <admin@example.invalid> ${1_600_000_000 + at * 86_400} +0000`;
    return `commit refs/heads/master\n${committer}\ndata 4\nEdit\n${lines.join('')}\n`;
  });
  execFileSync('git', ['init', '--quiet', '--bare', '--initial-branch=master', folder]);
  execFileSync('git', ['-C', folder, 'fast-import', '--quiet'], { input: stream.join('') });
}

export async function log(t) {
  const project = new Project(t);
  makeHistory(project.path('site'));
  const line = [process.execPath, CLI, 'log', '--ruleset', project.path('site')];
  const time = await seconds('sh', ['-c', `"$@" > '${project.path('out')}'`, 'sh', ...line]);
  const listed = Number(/(\d+) commits listed/.exec(project.read('out'))[1]);
  return { [`${COMMITS} commits`]: { seconds: round(time), 'that changed access': listed } };
}

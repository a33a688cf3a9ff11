// A repository that real git has made, with one of everything.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { temporaryFolder } from './project';

export function makeHistory(t, format = 'sha1') {
  const folder = temporaryFolder(t);
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_DEFAULT_REF_FORMAT: 'files' };
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
  const git = (...args) =>
    execFileSync('git', [...identity, ...args], { cwd: folder, env, stdio: 'pipe' })
      .toString()
      .replace(/\n$/, '');
  const commit = (message) => git('commit', '--allow-empty', '--message', message);

  git('init', '--initial-branch=master', `--object-format=${format}`);
  mkdirSync(`${folder}/a/b c`, { recursive: true });
  for (const path of ['a.txt', 'a-b', 'a/b c/é\n.txt', 'a/run', 'empty'])
    writeFileSync(`${folder}/${path}`, path === 'empty' ? '' : `${path}\0\n\nblob 3\n`);
  chmodSync(`${folder}/a/run`, 0o755);
  symlinkSync('a.txt', `${folder}/link`);
  git('add', '--all');
  commit('First');
  git('update-index', '--add', '--cacheinfo', `160000,${git('rev-parse', 'HEAD')},module`);
  git('branch', 'topic/é');
  commit('Second');
  const second = git('rev-parse', 'HEAD');
  // A message that looks like a header must not be taken for one.
  const side = git('commit-tree', 'HEAD^{tree}', '-p', 'topic/é', '-m', `parent ${second}`);
  git('branch', 'side', side);
  git('branch', 'merged', git('commit-tree', 'HEAD^{tree}', '-p', second, '-p', side, '-m', 'M'));
  git('branch', 'orphan', git('commit-tree', 'HEAD:a', '-m', 'Orphan'));
  git('tag', 'light');
  for (const [name, target] of Object.entries({
    annotated: 'topic/é',
    nested: 'annotated',
    tree: 'HEAD:a',
    blob: 'HEAD:a.txt',
  }))
    git('tag', '--message', name, name, target);
  git('update-ref', 'refs/other/blob', git('rev-parse', 'HEAD:a-b'));

  /** Checks it as it is, then packed, and then with loose objects and refs on top. */
  async function inEachState(check) {
    await check();
    git('gc', '--prune=now');
    await check();
    commit('Third');
    await check();
  }
  return { folder, directory: `${folder}/.git`, git, inEachState };
}

// A git repository in a project, whose commits have the dates that a test gives them.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';

export function gitIn(project, folder = '.') {
  const run = (env, args) =>
    execFileSync('git', ['-c', 'user.name=Tess', '-c', 'user.email=t@example.invalid', ...args], {
      cwd: project.path(folder),
      env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', ...env },
      stdio: 'pipe',
      encoding: 'utf8',
    }).trim();
  const git = (...args) => run({}, args);
  project.write({ [`${folder}/README`]: '' });
  git('init', '--quiet', '--initial-branch=master');

  /** A file without contents is removed. Gives the commit's id. */
  function commit(files, day = '2026-01-01', subject = 'Edit') {
    for (const [path, text] of Object.entries(files)) {
      if (text === undefined) rmSync(project.path(`${folder}/${path}`));
      else project.write({ [`${folder}/${path}`]: text });
    }
    git('add', '--all');
    run({ GIT_COMMITTER_DATE: `${day}T12:00:00Z` }, ['commit', '--allow-empty', '-m', subject]);
    return git('rev-parse', 'HEAD');
  }
  return { git, commit };
}

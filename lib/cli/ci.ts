// The files by which a CI service, or cron, runs the suite.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { indent } from './output';

export const CI_KINDS = ['github', 'gitlab', 'cron', 'none'] as const;
export type CiKind = (typeof CI_KINDS)[number];

export interface CiFile {
  /** From the current folder. */
  path: string;
  template: string;
  /** What the user must still do. */
  advice?: string;
}

/** CI services read their files only there. */
export function topOfRepository(): string {
  for (let folder = resolve('.'); folder !== dirname(folder); folder = dirname(folder))
    if (existsSync(join(folder, '.git'))) return folder;
  return resolve('.');
}

/** The hosts of the repository's remotes. One on this machine's disk has an empty host. */
export function remoteHosts(top: string): string[] {
  const read = (path: string): string =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : '';
  // In a linked work tree, .git is a file that leads to the main one's folder.
  const own = resolve(top, /^gitdir: (.*)/.exec(read(join(top, '.git')))?.[1] ?? '.git');
  const config = read(resolve(own, read(join(own, 'commondir')).trim(), 'config'));
  return [
    ...config.matchAll(/^\s*url\s*=\s*(?:(?:\w+:\/\/)?(?:[^@/\s]+@)?(\w[\w.-]*)[:/])?/gm),
  ].map(([, host = '']) => host);
}

/** A checkout that came from the git server itself has no CI service, so cron runs the suite. */
export function usualCi(hosts: string[]): CiKind {
  const service = (['github', 'gitlab'] as const).find((one) =>
    hosts.some((host) => host.includes(one)),
  );
  return service ?? (hosts.length > 0 ? 'cron' : 'github');
}

/** `name` tells two suites of one repository apart. */
export function ciFile(kind: CiKind, top: string, name: string): CiFile | undefined {
  const atTop = (path: string): string => relative('.', join(top, path));
  if (kind === 'none') return undefined;
  if (kind === 'github')
    return { path: atTop(`.github/workflows/${name}.yml`), template: 'workflow.yml' };
  if (kind === 'cron') {
    const advice = `To check every day, add this line with  crontab -e :\n${indent(`17 5 * * * sh '${resolve('access-policy.sh').replaceAll("'", "'\\''").replaceAll('%', '\\%')}'`)}`;
    return { path: 'access-policy.sh', template: 'cron.sh', advice };
  }
  const main = atTop('.gitlab-ci.yml');
  const isFree = !existsSync(main) || readFileSync(main, 'utf8').includes(`\n'${name}':`);
  if (isFree) return { path: main, template: 'gitlab.yml' };
  const own = `.gitlab/${name}.yml`;
  return {
    path: atTop(own),
    template: 'gitlab.yml',
    advice: `Add this to your .gitlab-ci.yml:\n${indent(`include:\n  - local: ${own}`)}`,
  };
}

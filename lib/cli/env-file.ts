// The file of `sandbox --env-file`. One that a sandbox did not write is never lost.
import { lstatSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { writeWhole } from '../system/files';

const SANDBOX_WROTE =
  /^GITHOST=127\.0\.0\.1\nGITANO=git\nACL_SSH_CONFIG=.*gitano-sandbox-.*\n(ACL_(\w+_URL|SERVER|POLICY)=\S+\n)*$/;

export function formatSettings(settings: Record<string, string>): string {
  const quoted = (value: string): string =>
    /^[\w:/.@-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${quoted(value)}\n`)
    .join('');
}

/** Throws unless the file is missing, is empty, or was left by a sandbox that was killed. */
export function checkEnvFile(path: string): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && (!stats.size || SANDBOX_WROTE.test(contentsOf(path) ?? ''))))
    return;
  throw new Error(
    `${path} exists, and no sandbox wrote it, so it was left alone. Give --env-file another name, such as sandbox.env.`,
  );
}

/** The file appears whole. It goes when this process does, unless someone has changed it. */
export function writeEnvFile(path: string, text: string): void {
  checkEnvFile(path);
  const wasEmpty = contentsOf(path) === '';
  writeWhole(path, text);
  process.on('exit', () => {
    if (contentsOf(path) !== text) return;
    if (wasEmpty) writeFileSync(path, '');
    else rmSync(path);
  });
}

function contentsOf(path: string): string | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isFile()
    ? readFileSync(path, 'utf8')
    : undefined;
}

// A copy of gitolite-admin with no working files, so that its .gitattributes can alter nothing.
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Files } from '../../../lib/gitolite/conf/statements';
import { Broken } from '../../errors';
import type { Ssh } from '../../ssh/ssh';
import { Clone } from '../clone';
import { readRefs } from '../refs';
import { push, read, sshRemote } from '../remote';
import type { Answer, Server } from '../server';

export interface Snapshot {
  branch: string;
  commit: string;
  /** The conf files and the keys. */
  files: Files;
}

const WANTED = /^\d+ blob (\w+)\t((?:conf\/|keydir\/).*|.*\.conf)$/s;
const LOCAL = 'refs/heads/local';

export class AdminMirror {
  /** The server's branch as it was last seen. */
  latest?: Snapshot;
  private directory = '';

  constructor(
    private readonly server: Server,
    private readonly scratch: string,
  ) {}

  /** Brings `latest` up to date. That takes one command, unless the branch has moved. */
  async fetch(by: Ssh): Promise<Answer> {
    const repository = this.server.adminRepository;
    const { refs, head, format, ...answer } = await readRefs(this.server, by, repository);
    if (answer.outcome !== 'allowed') return answer;
    // Gitolite reads master until 3.6.14, and from then on the branch that HEAD names.
    const branch = head ?? 'refs/heads/master';
    if (this.latest && this.latest.commit === refs.get(branch)) return answer;

    if (!this.directory) {
      const folder = mkdtempSync(join(this.scratch, 'gitolite-'));
      this.directory = (await Clone.init(folder, by.session, format)).directory;
    }
    const remote = sshRemote(this.server, by, repository);
    const args = ['fetch', '--quiet', '--no-tags', remote.url, `+${branch}:${LOCAL}`];
    const { outcome, said } = await read(remote, 'upload-pack', this.directory, args);
    if (outcome !== 'allowed') return { outcome, said };
    const clone = new Clone(this.directory, by.session);
    const [commit, files] = await Promise.all([clone.git('rev-parse', LOCAL), readFiles(clone)]);
    this.latest = { branch, commit, files };
    return answer;
  }

  /** Commits the files that differ from `latest`, and pushes. */
  async push(by: Ssh, files: Files, message: string): Promise<Answer> {
    if (!this.latest) throw new Broken('gitolite-admin has not been fetched.');
    const { branch, commit: parent, files: before } = this.latest;
    const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}`;
    const edits = [...new Set([...before.keys(), ...files.keys()])].flatMap((path) => {
      const [text, quoted] = [files.get(path), JSON.stringify(path)];
      if (text === before.get(path)) return [];
      return text === undefined ? `D ${quoted}` : `M 100644 inline ${quoted}\n${data(text)}`;
    });
    const stream = [
      `commit ${LOCAL}\nmark :1\ncommitter gitano-acl <gitano-acl@example.invalid> now`,
      data(message),
      `from ${parent}`,
      ...edits,
      '\nget-mark :1\n',
    ];
    const importing = ['fast-import', '--quiet', '--force', '--date-format=now'];
    const commit = await new Clone(this.directory, by.session).feed(
      stream.join('\n'),
      ...importing,
    );
    const remote = sshRemote(this.server, by, this.server.adminRepository);
    // The lease keeps a branch that was wound back from getting its old commits again.
    const refspecs = [`--force-with-lease=${branch}:${parent}`, `${commit}:${branch}`];
    const answer = await push(this.server, remote, this.directory, refspecs);
    if (answer.outcome === 'allowed') this.latest = { branch, commit, files };
    return answer;
  }
}

async function readFiles(clone: Clone): Promise<Files> {
  const entries = (await clone.git('ls-tree', '-r', '-z', LOCAL)).split('\0');
  const blobs = entries.map((entry) => WANTED.exec(entry)).filter((found) => found !== null);
  const divider = randomUUID();
  // The last name is of nothing. Its answer keeps the end of the last file from being trimmed.
  const names = [...blobs.map(([, id]) => id), divider].join('\n');
  const output = await clone.feed(`${names}\n`, 'cat-file', `--batch=${divider}`);
  const texts = `\n${output}`.split(new RegExp(`\n${divider}(?:\n| missing)`)).slice(1);
  return new Map(blobs.map(([, , path = ''], index) => [path, texts[index] ?? '']));
}

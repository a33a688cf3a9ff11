// A copy of gitolite-admin with no working files, so that its .gitattributes can alter nothing.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Files } from '../../../lib/gitolite/conf/statements';
import { ObjectReader } from '../../../lib/system/git-reader';
import { Broken } from '../../errors';
import type { Ssh } from '../../ssh/ssh';
import { Clone } from '../clone';
import { readRefs } from '../refs';
import { push, read, sshRemote } from '../remote';
import type { Answer, Server } from '../server';

interface Head {
  branch: string;
  commit: string;
  /** The conf files and the keys. */
  files: Files;
}

const WANTED = /^(conf|keydir)\/|\.conf$/;
const LOCAL = 'refs/heads/local';

export class AdminMirror {
  /** The server's branch as it was last seen. */
  latest?: Head;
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
      this.directory = Clone.init(folder, by.session, format).directory;
    }
    const remote = sshRemote(this.server, by, repository);
    const args = ['fetch', '--quiet', '--no-tags', remote.url, `+${branch}:${LOCAL}`];
    const { outcome, said } = await read(remote, 'upload-pack', this.directory, args);
    if (outcome !== 'allowed') return { outcome, said };
    const commit = await new Clone(this.directory, by.session).git('rev-parse', LOCAL);
    const reader = new ObjectReader(join(this.directory, '.git'));
    const files = await reader.texts(commit, (path) => WANTED.test(path));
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

import { runChild } from '../../../sandbox/programs';
import { receivePack } from '../receive';
import type { Command } from './command';
import { openForGit } from './repositories';

export const transportCommands: Command[] = [
  {
    usage: 'git-upload-pack <repo>',
    summary: 'Read a repository',
    streams: true,
    async run(request, name) {
      const { directory } = await openForGit(request, 'read', name);
      return runChild('git', ['upload-pack', directory], request.streams);
    },
  },
  {
    usage: 'git-upload-archive <repo>',
    summary: 'Read a repository',
    streams: true,
    async run(request, name) {
      const { directory } = await openForGit(request, 'read', name);
      return runChild('git', ['upload-archive', directory], request.streams);
    },
  },
  {
    usage: 'git-receive-pack <repo>',
    summary: 'Push to a repository',
    streams: true,
    async run(request, name) {
      const repository = await openForGit(request, 'write', name);
      return receivePack(request, repository, ['receive-pack', repository.directory]);
    },
  },
];

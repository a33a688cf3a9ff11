import { runChild } from '../../programs';
import { advertise } from '../advertise';
import { receivePack } from '../receive';
import type { Command } from './command';
import { openForGit } from './repositories';

export const transportCommands: Command[] = [
  ...['upload-pack', 'upload-archive'].map((service): Command => ({
    usage: `git-${service} <repo>`,
    summary: 'Read a repository',
    streams: true,
    run: async (request, name) =>
      runChild(
        'git',
        [service, (await openForGit(request, 'read', name)).directory],
        request.streams,
      ),
  })),
  {
    usage: 'git-receive-pack <repo>',
    summary: 'Push to a repository',
    streams: true,
    async run(request, name) {
      const repository = await openForGit(request, 'write', name);
      const stdin = await advertise(repository.directory, request.streams);
      const args = ['receive-pack', '--stateless-rpc', repository.directory];
      return stdin ? receivePack(request, repository, args, { stdin }) : 0;
    },
  },
];

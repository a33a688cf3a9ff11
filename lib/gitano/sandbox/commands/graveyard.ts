import { rmSync } from 'node:fs';
import { existing, type Command } from './command';
import { destination } from './repositories';

export const graveyardCommands: Command[] = [
  {
    usage: 'graveyard list',
    summary: 'Manage destroyed repositories',
    adminOnly: true,
    run(request) {
      request.authorise('graveyardlist');
      for (const entry of request.site.graveyard.keys()) request.print(entry);
    },
  },
  {
    usage: 'graveyard restore <entry> <new-name>',
    summary: 'Bring a destroyed repository back',
    adminOnly: true,
    run(request, entry, given) {
      const { site } = request;
      request.authorise('graveyardrestore');
      const repository = existing(site.graveyard, 'Entry', entry);
      const name = destination(request, given);
      repository.setExported(false);
      repository.moveTo(name, site.directoryOf(name));
      site.graveyard.delete(entry);
      site.register(repository);
      request.log(`Restored ${name}`);
    },
  },
  {
    usage: 'graveyard purge [entry]',
    summary: 'Remove one destroyed repository for good, or all of them',
    adminOnly: true,
    run(request, ...named) {
      const { graveyard } = request.site;
      request.authorise('graveyardpurge');
      for (const entry of named.length > 0 ? named : [...graveyard.keys()]) {
        rmSync(existing(graveyard, 'Entry', entry).directory, { recursive: true });
        graveyard.delete(entry);
      }
    },
  },
];

import { listOf, SETTING_KEY, withList, type Settings } from '../clod';
import type { Repository } from '../repository';
import { failed, invalid, type Request } from '../request';
import { existing, type Command } from './command';
import { open } from './repositories';

const isUnder = (key: string, prefix: string): boolean =>
  key === prefix || key.startsWith(`${prefix}.`);

export const configCommands: Command[] = [
  {
    usage: 'config <repo> show [key...]',
    summary: 'View and change configuration for a repository',
    run(request, name, ...keys) {
      for (const [key, value] of open(request, 'config_show', name).settings) {
        if (keys.length === 0 || keys.some((prefix) => isUnder(key, prefix)))
          request.print(`${key}: ${value}`);
      }
    },
  },
  {
    usage: 'config <repo> set <key> <value...>',
    summary: 'Set a value. A key that ends in .* adds to a list',
    run(request, name, key, ...words) {
      const value = words.join(' ');
      const list = key.replace(/\.\*$/, '');
      if (!SETTING_KEY.test(list))
        throw invalid(`${key} is not a valid key: use words joined by dots`);
      const repository = open(request, 'config_set', name, { key, value });
      if (key === 'project.owner') existing(request.site.accounts.users, 'User', value);
      if (key === 'project.head' && !value.startsWith('refs/'))
        throw failed('The head must start with refs/');
      const { settings } = repository;
      const changed =
        list === key
          ? new Map(settings).set(key, value)
          : withList(settings, list, [...listOf(settings, list), value]);
      return save(request, repository, changed, `Set ${key}`);
    },
  },
  ...['del', 'rm'].map((word): Command => ({
    usage: `config <repo> ${word} <key>`,
    summary: 'Remove a value',
    run(request, name, key) {
      const repository = open(request, 'config_del', name, { key });
      const kept = [...repository.settings].filter(
        ([other]) => other !== key && !other.startsWith(`${key.replace(/\.\*$/, '')}.i_`),
      );
      return save(request, repository, new Map(kept), `Remove ${key}`);
    },
  })),
];

async function save(
  request: Request,
  repository: Repository,
  settings: Settings,
  summary: string,
): Promise<void> {
  await repository.configure(settings, summary);
  if (repository === request.site.admin) await request.site.write();
  request.site.register(repository);
  request.log(`Committed: ${summary}`);
}

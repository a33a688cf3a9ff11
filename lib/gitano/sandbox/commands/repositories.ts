import { cpSync } from 'node:fs';
import { git } from '../../../sandbox/git';
import type { Details } from '../../facts';
import { cleanName, Repository } from '../repository';
import { failed, Failure, invalid, type Request } from '../request';
import { existing, sorted, type Command } from './command';

export const repositoryCommands: Command[] = [
  {
    usage: 'ls [option-or-pattern...]',
    summary: 'List repositories on the server',
    run(request, ...args) {
      const { site } = request;
      const patterns = args.filter((arg) => !arg.startsWith('-'));
      const verbose = args.includes('-v') || args.includes('--verbose');
      const [reading, writing] = [request.asking('read'), request.asking('write')];
      const lines = sorted(site.repositories).flatMap(({ name, settings }) => {
        const archived = settings.has('project.archived');
        if (archived && !args.includes('--all')) return [];
        if (patterns.length > 0 && !patterns.some((pattern) => name.includes(pattern))) return [];
        const flags = `${site.allows(name, reading) ? 'R' : ' '}${site.allows(name, writing) ? 'W' : ' '}`;
        const details = verbose
          ? ` ${settings.get('project.owner') ?? ''} ${settings.get('project.description') ?? ''}`
          : '';
        return flags.trim() ? [`${flags}${archived ? 'A' : ' '} ${name}${details}`] : [];
      });
      if (lines.length > 0) request.print(lines.join('\n'));
    },
  },
  {
    usage: 'create <repo> [owner]',
    summary: 'Create a new repository',
    run(request, given, owner = request.caller.user) {
      const { site } = request;
      const name = destination(request, given, (taken) => `Repository ${taken} already exists`);
      existing(site.accounts.users, 'User', owner);
      request.log(`Creating repository: ${name}\nSetting repository owner to ${owner}`);
      const repository = new Repository(name, site.directoryOf(name));
      repository.create(owner);
      site.register(repository);
      request.log(`Repository ${name} created ok.`);
    },
  },
  {
    usage: 'destroy <repo> [token]',
    summary: 'Destroy a repository',
    async run(request, given, token) {
      const { site, caller } = request;
      const name = cleanName(given);
      request.authorise('destroyrepo', name);
      const repository = site.repositories.get(name);
      if (!repository) throw failed('Cannot destroy a repository which does not exist');
      checkMovable(request, repository);
      const refs = token === '--force' ? '' : await git(repository.directory, ['for-each-ref']);
      if (!request.confirmed(token, name + refs)) return;
      site.bury(repository, caller.user);
      request.log(`Successfully destroyed ${name}`);
    },
  },
  {
    usage: 'rename <repo> <new-name>',
    summary: 'Rename a repository',
    run(request, from, to) {
      const { site } = request;
      request.authorise('read', cleanName(from));
      const repository = open(request, 'renamerepo', from);
      checkMovable(request, repository);
      const name = destination(request, to);
      repository.moveTo(name, site.directoryOf(name));
      site.repositories.delete(cleanName(from));
      site.register(repository);
      request.log(`Renamed ${cleanName(from)} to ${name}`);
    },
  },
  {
    usage: 'copy <repo> <new-name>',
    summary: 'Copy a repository',
    async run(request, from, to) {
      const source = open(request, 'read', from);
      const name = destination(request, to);
      await request.site.write();
      const copy = new Repository(name, request.site.directoryOf(name));
      // The copy is closed to the public until its own rules have been asked.
      cpSync(source.directory, copy.directory, {
        recursive: true,
        filter: (path) => !path.endsWith('git-daemon-export-ok'),
      });
      await copy.reload();
      request.site.register(copy);
      request.log(`Copied ${source.name} to ${name}`);
    },
  },
];

/** The repository that a command names, once the rules have allowed the operation on it. */
export function open(
  request: Request,
  operation: string,
  given: string,
  details?: Details,
): Repository {
  request.authorise(operation, cleanName(given), details);
  return existing(request.site.repositories, 'Repository', cleanName(given));
}

/** As `open`, for a git service, which reads the repository from disk. */
export async function openForGit(
  request: Request,
  operation: string,
  given: string,
): Promise<Repository> {
  const { site } = request;
  const repository = open(request, operation, given);
  if (repository === site.admin) await site.exclusively(() => site.write());
  return repository;
}

/** The clean name for a new repository, once the rules have allowed it. */
export function destination(
  request: Request,
  given: string,
  inUse: (name: string) => string = () => 'Destination location is in use',
): string {
  const name = cleanName(given);
  // A part that ends in .git would put one repository inside another.
  if (!/^[^\p{C}]{1,200}$/u.test(name) || /\.git(\/|$)/.test(name)) {
    throw invalid(`${JSON.stringify(given)} is not a usable repository name`);
  }
  request.authorise('createrepo', name);
  if (request.site.repositories.has(name)) throw new Failure(`CRIT: ${inUse(name)}`);
  return name;
}

function checkMovable({ site }: Request, repository: Repository): void {
  if (repository === site.admin) throw failed(`The site cannot run without ${repository.name}`);
}

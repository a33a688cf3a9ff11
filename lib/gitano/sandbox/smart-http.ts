import { ANONYMOUS } from '../vocabulary';
import { runChild } from '../../sandbox/programs';
import { openForGit } from './commands/repositories';
import { receivePack } from './receive';
import { Denial, Missing, Request } from './request';
import type { SiteState } from './state';
import { HttpError, type SmartHttp } from '../../sandbox/doors/web';

const SMART = /^\/(.+)\/(info\/refs|git-upload-pack|git-receive-pack)$/;

/** `git http-backend` under the rules. Every caller is anonymous. */
export function smartHttpFor(site: SiteState): SmartHttp {
  return async (streams, url, cgi) => {
    const [, name = '', endpoint] = SMART.exec(cgi.PATH_INFO ?? '') ?? [];
    const service = endpoint === 'info/refs' ? url.searchParams.get('service') : endpoint;
    if (service !== 'git-upload-pack' && service !== 'git-receive-pack') {
      throw new HttpError(404, 'Only smart HTTP is served; anything else does not exist');
    }
    const request = new Request(site, { user: ANONYMOUS, source: 'http' }, streams);
    const repository = await openForGit(
      request,
      service === 'git-upload-pack' ? 'read' : 'write',
      name,
    ).catch((error: Error) => Promise.reject(new HttpError(statusFor(error), error.message)));
    // git sees only the repository and the service that the rules were asked about.
    const env = {
      ...cgi,
      GIT_PROJECT_ROOT: repository.directory,
      GIT_HTTP_EXPORT_ALL: '',
      PATH_INFO: `/${endpoint}`,
      QUERY_STRING: `service=${service}`,
    };
    if (service === 'git-receive-pack')
      await receivePack(request, repository, ['http-backend'], { env });
    else await runChild('git', ['http-backend'], streams, { env });
  };
}

function statusFor(error: Error): number {
  if (error instanceof Denial) return 403;
  return error instanceof Missing ? 404 : 500;
}

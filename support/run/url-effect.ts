// What a server may do when a URL is asked for.

import { unescape } from 'node:querystring';
import type { Settings } from './settings';

export interface UrlEffect {
  /** The server may take it for a command. */
  isCommand?: boolean;
  /** The repository that it opens by git's protocols, and may thereby create. */
  opens?: string;
}

const GIT_OVER_HTTP = /^(.*?)\/(HEAD|info\/refs|objects\/.*|git-(upload|receive)-pack)$/;

export const repositoryIn = (path: string): string => path.replace(/^\/|\.git$/g, '');

export function effectOfUrl(text: string, { httpUrl, cgitUrl, webUrl }: Settings): UrlEffect {
  const { origin, pathname, protocol } = new URL(text);
  const url = origin + unescape(pathname);
  const isBelow = (base?: string): boolean => url.startsWith(`${unescape(base ?? 'none')}/`);
  // Gitano's CGI for commands takes them by GET.
  if (url.includes('gitano-command')) return { isCommand: true };
  if (!isBelow(httpUrl) && (isBelow(cgitUrl) || !protocol.startsWith('http'))) return {};
  // Git's door may lie where no setting says. Its repository is then known only by the whole URL.
  const below = isBelow(httpUrl) ? url.slice(unescape(httpUrl ?? '').length) : url;
  const [, path] = GIT_OVER_HTTP.exec(below) ?? [];
  if (path) return { opens: repositoryIn(path) };
  // Gitolite's HTTP mode takes any other path for a command.
  return { isCommand: isBelow(httpUrl) && !isBelow(cgitUrl) && !isBelow(webUrl) };
}

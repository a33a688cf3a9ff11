import { randomUUID } from 'node:crypto';
import { parse, type HTMLElement } from 'node-html-parser';
import { Broken } from '../errors';
import type { Session } from '../tasks/session';
import { send, type WebResponse } from './http';

/** What cgit gives away of one repository. */
export interface View {
  listed: boolean;
  /** Its paths below the base that answer: `name.git`, or `name` under remove-suffix. */
  openAt: string[];
}

const INDEX = "table[summary='repository list']";

const isGuarded = ({ status }: WebResponse): boolean => status === 401 || status === 403;

export class Cgit {
  /** It asks as a visitor does, unless it is to get `pastCache`. */
  constructor(
    readonly base: string,
    private readonly session: Session,
    private readonly pastCache = false,
  ) {}

  async view(repository: string): Promise<View> {
    const paths = [`${repository}.git`, repository];
    const [found, ...open] = await Promise.all([
      this.index({ q: repository.split('/').at(-1) ?? '' }, repository),
      ...paths.map((path) => this.serves(path)),
    ]);
    return { listed: found.has(repository), openAt: paths.filter((_, index) => open[index]) };
  }

  /** Throws Broken unless cgit itself answers. It answers 404 to an empty list. */
  async page(
    path: string,
    query: Record<string, string> = {},
  ): Promise<WebResponse & { page: HTMLElement }> {
    const response = await this.get(path, query);
    return { ...response, page: cgitPage(response) };
  }

  /**
   * The repositories in the index, or in a search of it. Pages are read until one lists `wanted`.
   * If that is '', only the first page is read.
   */
  async index(query: Record<string, string> = {}, wanted?: string): Promise<Set<string>> {
    const seen = new Set<string>();
    for (;;) {
      const { page, url } = await this.page('', {
        ...query,
        ...(seen.size > 0 && { ofs: String(seen.size) }),
      });
      const root = new URL(page.querySelector('table.tabs a')?.getAttribute('href') ?? './', url)
        .pathname;
      const count = seen.size;
      for (const link of page.querySelectorAll('td.toplevel-repo a, td.sublevel-repo a')) {
        const { pathname, searchParams } = new URL(link.getAttribute('href') ?? '', url);
        const path = searchParams.get('url') ?? decodeURIComponent(pathname.slice(root.length));
        seen.add(path.replace(/^\/|(\.git)?\/?$/g, ''));
      }
      if (
        wanted === '' ||
        (wanted && seen.has(wanted)) ||
        seen.size === count ||
        !page.querySelector('.pager')
      )
        return seen;
    }
  }

  /** For a path that is no repository, cgit lists the repositories below it. */
  async serves(path: string): Promise<boolean> {
    const asked = await this.get(`${path.split('/').map(encodeURIComponent).join('/')}/`);
    if (!isGuarded(asked)) return this.shows(path, asked);
    // A web server that guards a folder may still let cgit be asked for it in a query.
    for (const query of [{ url: `${path}/` }, { r: path }] as Record<string, string>[]) {
      const response = await this.get('', query);
      if (!isGuarded(response) && this.shows(path, response)) return true;
    }
    return false;
  }

  private shows(path: string, response: WebResponse): boolean {
    const page = cgitPage(response);
    const error = page.querySelector('.error')?.text ?? '';
    if (error.startsWith('Failed to open'))
      throw new Broken(
        `cgit knows of ${path} but cannot read it, so it neither shows nor hides it: ${error}. Check the files' permissions.`,
      );
    // Any other error inside a repository still shows its tabs, and so gives it away.
    return (
      page.querySelectorAll('table.tabs a').some((tab) => tab.text === 'summary') ||
      (response.status === 200 && !page.querySelector(INDEX))
    );
  }

  private get(path: string, query: Record<string, string> = {}): Promise<WebResponse> {
    // cgit caches by query string, so a new one gets a fresh page.
    const search = new URLSearchParams({
      ...query,
      ...(this.pastCache && { nocache: randomUUID().slice(0, 8) }),
    });
    return send(this.session, {
      url: `${this.base}/${path}${search.size > 0 ? '?' : ''}${search.toString()}`,
      followRedirects: true,
    });
  }
}

/** Throws Broken unless the response is a whole page of cgit's, and no server error. */
export function cgitPage({ url, status, body }: WebResponse): HTMLElement {
  const page = parse(body).querySelector('#cgit');
  if (status !== 200 && status !== 404)
    throw new Broken(`${url} answered with HTTP status ${status}, so cgit was not reached.`);
  if (!page)
    throw new Broken(
      `${url} answered ${status}, but the page is not cgit's. Check ACL_CGIT_URL and the web server.`,
    );
  if (!body.includes('<!-- id=cgit -->') && !/<\/html>\s*$/i.test(body))
    throw new Broken(`cgit's page at ${url} was cut short.`);
  return page;
}

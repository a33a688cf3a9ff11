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

export class Cgit {
  constructor(
    readonly base: string,
    private readonly session: Session,
  ) {}

  async view(repository: string): Promise<View> {
    const paths = [`${repository}.git`, repository];
    const [listed, ...open] = await Promise.all([
      this.lists(repository),
      ...paths.map((path) => this.serves(path)),
    ]);
    return { listed, openAt: paths.filter((_, index) => open[index]) };
  }

  /** Throws Broken unless cgit itself answers. It answers 404 to an empty list. */
  async page(
    path: string,
    query: Record<string, string> = {},
  ): Promise<{ status: number; page: HTMLElement; url: string }> {
    // cgit caches by query string, so a new one gets a fresh page.
    const search = new URLSearchParams({ ...query, nocache: randomUUID().slice(0, 8) });
    const response = await send(this.session, {
      url: `${this.base}/${path}?${search.toString()}`,
      followRedirects: true,
    });
    return { ...response, page: cgitPage(response) };
  }

  /** The search is by substring and comes a page at a time, so each link of each page is compared. */
  private async lists(repository: string): Promise<boolean> {
    const seen = new Set<string>();
    for (;;) {
      const { page, url } = await this.page('', {
        q: repository.split('/').at(-1) ?? '',
        ofs: String(seen.size),
      });
      const root = new URL(page.querySelector('table.tabs a')?.getAttribute('href') ?? './', url)
        .pathname;
      const count = seen.size;
      for (const link of page.querySelectorAll('td.toplevel-repo a, td.sublevel-repo a')) {
        const { pathname, searchParams } = new URL(link.getAttribute('href') ?? '', url);
        const path = searchParams.get('url') ?? decodeURIComponent(pathname.slice(root.length));
        seen.add(path.replace(/^\/|(\.git)?\/?$/g, ''));
      }
      if (seen.has(repository)) return true;
      if (seen.size === count || !page.querySelector('.pager')) return false;
    }
  }

  /** For a path that is no repository, cgit lists the repositories below it. */
  private async serves(path: string): Promise<boolean> {
    const { status, page } = await this.page(
      `${path.split('/').map(encodeURIComponent).join('/')}/`,
    );
    // An error inside a repository still shows its tabs, and so gives it away.
    return (
      page.querySelectorAll('table.tabs a').some((tab) => tab.text === 'summary') ||
      (status === 200 && !page.querySelector(INDEX))
    );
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

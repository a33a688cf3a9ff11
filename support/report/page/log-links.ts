import { html, type Html } from '../text';

/** Links to the engineer's logs, which open on what `search` finds. */
export function logLinks(logs: string[], search?: string): Html[] {
  const query = search ? `?${new URLSearchParams({ query: search }).toString()}` : '';
  return logs.map((path, index) => {
    const url = path.split('/').map(encodeURIComponent).join('/') + query;
    return html`<a class="log" href="${url}"
      >Engineer's log${logs.length > 1 && ` ${index + 1}`}</a
    > `;
  });
}

import { html, type Html } from '../text';

/** Links to the engineer's logs. */
export function logLinks(logs: string[]): Html[] {
  return logs.map((path, index) => {
    const url = path.split('/').map(encodeURIComponent).join('/');
    return html`<a class="log" href="${url}"
      >Engineer's log${logs.length > 1 && ` ${index + 1}`}</a
    > `;
  });
}

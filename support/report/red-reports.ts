import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { frame } from './page/frame';
import { escapeHtml, html } from './text';

export { escapeHtml };

export const REPORTS = {
  page: 'reports/index.html',
  results: 'reports/results.json',
  html: 'reports/cucumber.html',
  junit: 'reports/junit.xml',
};

/** Written before a run too, so that however it dies, CI cannot publish an older green report. */
export function writeRedReports(message: string): void {
  writeRedPage(REPORTS.page, message);
  writeRedPage(REPORTS.html, message);
  replaceFile(REPORTS.results, JSON.stringify({ version: 1, abandoned: message }));
  replaceFile(
    REPORTS.junit,
    `<?xml version="1.0"?>\n<testsuite name="gitano-acl" tests="1" failures="1"><testcase name="The run starts"><failure>${escapeHtml(message)}</failure></testcase></testsuite>\n`,
  );
}

export function writeRedPage(path: string, message: string): void {
  const body = html`<main>
    <h1 class="verdict failed">Nothing was tested</h1>
    <pre>${message}</pre>
  </main>`;
  replaceFile(path, frame('Nothing was tested', body));
}

export function replaceFile(path: string, contents: string): void {
  mkdirSync(dirname(path), { recursive: true });
  // A formatter may have the old file open, with a write still on its way.
  rmSync(path, { force: true });
  writeFileSync(path, contents);
}

import { rmSync } from 'node:fs';
import { writeWhole } from '../../lib/system/files';
import { escapeHtml } from './text';

export const REPORTS = {
  page: 'reports/index.html',
  results: 'reports/results.json',
  html: 'reports/cucumber.html',
  junit: 'reports/junit.xml',
};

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
  const head =
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark"><title>Nothing was tested</title>';
  const body = `<h1>Nothing was tested</h1><pre style="white-space: pre-wrap">${escapeHtml(message)}</pre>`;
  replaceFile(path, `<!doctype html><html lang="en">${head}<main>${body}</main></html>\n`);
}

export function replaceFile(path: string, contents: string): void {
  // An older report must not stay, even if the new one cannot be written.
  rmSync(path, { force: true });
  writeWhole(path, contents);
}

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const REPORTS = { html: 'reports/cucumber.html', junit: 'reports/junit.xml' };

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

/** Written before a run too, so that however it dies, CI cannot publish an older green report. */
export function writeRedReports(message: string): void {
  const text = escapeHtml(message);
  const contents = {
    [REPORTS.html]: `<!doctype html><meta charset="utf-8"><title>Nothing was tested</title><h1>Nothing was tested</h1><pre>${text}</pre>\n`,
    [REPORTS.junit]: `<?xml version="1.0"?>\n<testsuite name="gitano-acl" tests="1" failures="1"><testcase name="The run starts"><failure>${text}</failure></testcase></testsuite>\n`,
  };
  for (const [path, content] of Object.entries(contents)) {
    mkdirSync(dirname(path), { recursive: true });
    // A formatter may have the old file open, with a write still on its way.
    rmSync(path, { force: true });
    writeFileSync(path, content);
  }
}

import assert from 'node:assert/strict';
import { closeSync, openSync, writeSync } from 'node:fs';
import { test } from 'node:test';
import { REPORTS, writeRedReports } from '../../../support/report/red-reports';
import { Project } from '../../rig/project';

test('a formatter that still has the report open cannot write over the red one', (t) => {
  const project = new Project(t, { [REPORTS.html]: '' });
  process.chdir(project.folder);
  const formatter = openSync(REPORTS.html, 'w');
  t.after(() => closeSync(formatter));
  writeRedReports('The server is down.\x1b[0m\x00 ]]>');
  writeSync(formatter, 'late '.repeat(100));
  assert.match(project.read(REPORTS.html), /Nothing was tested.*The server is down/s);
  assert.match(project.read(REPORTS.junit), /<failure>The server is down. ]]&#62;<\/failure>/);
});

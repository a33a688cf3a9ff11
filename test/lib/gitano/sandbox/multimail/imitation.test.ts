import assert from 'node:assert/strict';
import { test } from 'node:test';
import { commit, git } from '../../../../../lib/sandbox/git';
import { mailsFor } from '../../../../../lib/gitano/sandbox/multimail/imitation';
import { temporaryFolder } from '../../../../rig/project';

test('the imitation mails whom git_multimail.py would', async (t) => {
  const folder = temporaryFolder(t);
  const run = async (line) => (await git(folder, line.split(' '))).trim();
  await run('init --bare');
  await commit(folder, 'refs/heads/old', { changes: { a: '1' }, message: 'Old', first: true });
  await commit(folder, 'refs/heads/new', { changes: { a: 'secret' }, message: 'New', first: true });
  await run('-c user.name=T -c user.email=t@t tag -a -m Release annotated old');
  await run('tag light old');
  await run('update-ref refs/notes/commits old');
  const mails = async (ref, settings) => {
    const update = { ref: `refs/${ref}`, from: '0'.repeat(40), to: await run(`rev-parse ${ref}`) };
    return mailsFor(folder, settings, [update]);
  };
  const all = { mailingList: 'all' };
  const each = { ...all, refchangeList: 'refs', announceList: 'news', commitList: 'commits' };

  for (const [ref, settings, expected] of [
    ['heads/new', each, 'refs commits'],
    ['tags/light', each, 'refs'],
    ['tags/annotated', each, 'news'],
    ['tags/annotated', { refchangeList: 'refs' }, 'refs'],
    ['heads/new', { announceList: 'news' }, ''],
    ['tags/light', { commitList: 'commits' }, ''],
    ['heads/new', { ...all, commitList: 'none' }, 'all'],
    ['notes/commits', all, ''],
    ['notes/commits', { ...all, refFilterInclusionRegex: 'notes' }, 'all all'],
    ['heads/new', { ...all, refFilterInclusionRegex: '^refs/tags/' }, ''],
    ['heads/new', { ...all, refFilterExclusionRegex: 'other new$' }, ''],
    ['heads/new', { ...all, refFilterDoSendRegex: 'master' }, ''],
    ['heads/new', { ...all, refFilterDontSendRegex: 'heads' }, ''],
    ['tags/light', { ...all, refFilterDontSendRegex: 'heads' }, 'all'],
  ]) {
    const to = (await mails(ref, settings)).map((mail) => mail.to).join(' ');
    assert.equal(to, expected, `${ref} ${JSON.stringify(settings)}`);
  }
  const [summary, commits] = await mails('heads/new', each);
  assert.doesNotMatch(summary.text, /news|secret/);
  assert.match(commits.text, /\+secret/);
  await assert.rejects(
    mails('heads/new', { refFilterDoSendRegex: 'a', refFilterDontSendRegex: 'b' }),
    /cannot both be set/,
  );
});

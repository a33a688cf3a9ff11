// Plain meanings of the technical words that a page uses.
import type { Html } from '../text';
import { definitions } from './frame';

const WORDS: [word: string, use: RegExp, meaning: string][] = [
  ['scenario', /scenario/, 'One promise of the policy, with the steps that test it.'],
  ['repository', /repositor/, "One project's files, with their history."],
  [
    'branch, tag, ref',
    /\b(branch|tag |refs?\b)/,
    'A branch is a line of work. A tag marks one version, such as a release. A ref is either.',
  ],
  ['read, clone', /\bclone\b|\bread\b/, 'To take a copy of a repository, with all its history.'],
  ['push, fast-forward', /\bpush|fast-forward/, 'To add work. Nothing that was there is lost.'],
  ['rewrite, force-push', /rewrite|force-push/, 'To replace or delete work that was there.'],
  [
    'the public, anonymous',
    /the public|anonymous/i,
    'Anyone who can reach the server and has no account.',
  ],
  ['@name', /@\w/, 'A group of people, or of repositories.'],
  ['<who>', /&#60;who&#62;/, "The person's own user name."],
  ['to come', /to come/, 'Someone who may yet join, or a repository that may yet be made.'],
  ['key', /\bkeys?\b/, 'What a person logs in with, in place of a password.'],
  [
    'door',
    /\bdoors?\b|git:\/\/|cgit/,
    'A way in: ssh for those with an account, and git://, HTTP and the cgit web pages for the public.',
  ],
  [
    'sandbox',
    /sandbox/,
    'A private copy of the site, made from its rules for this run. It leaves the real server alone.',
  ],
  [
    'rc file',
    /\brc file/,
    "Gitolite's settings on the server. They are kept apart from the rules, and can change what those do.",
  ],
  ['hook, VREF', /\bhooks?\b|VREF/, "A program of the site's own, which can refuse a push."],
];

export function glossary({ source }: Html): Html {
  const text = source.replace(/<[^>]*>/g, '');
  return definitions(
    WORDS.filter(([, use]) => use.test(text)).map(([word, , meaning]) => [word, meaning]),
  );
}

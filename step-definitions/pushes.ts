import { changeFile } from '../support/actions/file-changes';
import { MOVES, PLAIN_COMMIT } from '../lib/model/question';
import {
  fullRef,
  pushAmong,
  pushAnything,
  pushMerge,
  startPush,
} from '../support/actions/ref-updates';
import { pushBranch, pushOne } from '../support/actions/pushes';
import { inRepository, PUSHES, READS, refNamed, type Asked } from '../support/gherkin/declaration';
import { action } from '../support/gherkin/define';
import { routed } from './routed';

const FROM_CLONE = { ...PUSHES, isNarrower: true };

/** A push from a clone is never forced. */
const updates = (type: string, ref: string, repository: string): Asked[] =>
  ['create', 'fast-forward'].map((name) => ({ name, ref: refNamed(type, ref), repository }));

routed('push {branch} in {repository}', pushBranch, {
  ...FROM_CLONE,
  asks: (branch, name) => updates('branch', branch, name),
});
routed(
  'push {branch} with tags in {repository}',
  (world, who, branch: string, name: string) => pushBranch(world, who, branch, name, true),
  {
    ...FROM_CLONE,
    asks: (branch, name) => [
      ...updates('branch', branch, name),
      { name: 'create', repository: name },
    ],
  },
);
routed(
  'push {branch} from {repository} to {repository}',
  (world, who, branch: string, source: string, name: string) =>
    pushOne(world, who, fullRef(world, 'branch', branch), source, name),
  { ...FROM_CLONE, asks: (branch, _source, name) => updates('branch', branch, name) },
);
routed(
  'push tag {name} in {repository}',
  (world, who, tag: string, name: string) => pushOne(world, who, fullRef(world, 'tag', tag), name),
  { ...FROM_CLONE, asks: (tag, name) => updates('tag', tag, name) },
);

for (const move of MOVES)
  for (const value of [undefined, PLAIN_COMMIT])
    action(
      `${move} {reftype} {name}${value ? ` as ${value}` : ''} in {repository}`,
      (world, who, type: string, ref: string, name: string) =>
        pushAmong(world, who, name, [{ name: move, ref: fullRef(world, type, ref), value }]),
      {
        ...PUSHES,
        asks: (type, ref, repository) => [
          { name: move, ref: refNamed(type, ref), value, repository },
        ],
      },
    );

action('push a merge to {reftype} {name} in {repository}', pushMerge, {
  ...PUSHES,
  asks: (type, ref, repository) => [{ name: 'merge', ref: refNamed(type, ref), repository }],
});

action('push {repository} using/over {door}', pushAnything, {
  ...PUSHES,
  asks: inRepository(...MOVES),
});
routed('start a push to {repository}', startPush, { ...READS, asks: inRepository('start-push') });
routed('start a push to {repository} using/over {door}', startPush, {
  ...READS,
  asks: inRepository('start-push'),
});

action('change file {name} in {repository}', changeFile, {
  ...PUSHES,
  asks: (target, repository) => [{ name: 'change-file', repository, target }],
});
action(
  'change file {name} on {reftype} {name} in {repository}',
  (world, who, path: string, type: string, ref: string, name: string) =>
    changeFile(world, who, path, name, fullRef(world, type, ref)),
  {
    ...PUSHES,
    asks: (target, type, ref, repository) => [
      { name: 'change-file', repository, target, value: refNamed(type, ref) },
    ],
  },
);

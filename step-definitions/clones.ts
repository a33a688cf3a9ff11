import { assert } from 'chai';
import { archive, clone, reach } from '../support/actions/doors';
import {
  fetch,
  hasChange,
  makeChange,
  merge,
  mirrorAll,
  mirrorsOf,
  tag,
} from '../support/actions/working-copies';
import { inRepository, READS } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';
import { routed } from './routed';

routed('clone {repository}', clone, { ...READS, asks: inRepository('read') });
routed('clone {repository} using/over {door}', clone, { ...READS, asks: inRepository('read') });
routed('reach {repository} as {text} using/over {door}', reach, {
  ...READS,
  asks: (name, _spelling, door) => inRepository('read')(name, door),
  isNarrower: true,
});
routed('archive {repository}', archive, { ...READS, asks: inRepository('read') });
routed('fetch {repository}', fetch, { ...READS, needsClone: true, asks: inRepository('read') });
routed('fetch {repository} into {repository} using/over {door}', fetch, {
  ...READS,
  needsClone: true,
  asks: (source, _name, door) => inRepository('read')(source, door),
});
action('mirror every readable repository', mirrorAll, READS);

step('{person} makes change to {branch} in {repository}', makeChange, READS);

step(
  '{person} makes change to {name} on {branch} in {repository}',
  (world, who: string, path: string, branch: string, name: string) =>
    makeChange(world, who, branch, name, path),
  READS,
);

step('{person} tags {branch} branch in {repository}', tag, READS);

step(
  '{person} tags {branch} as {name} in {repository}',
  (world, who: string, branch: string, tagName: string, name: string) =>
    tag(world, who, branch, name, tagName),
  READS,
);

step('{person} merges {branch} into {branch} in {repository}', merge, READS);

step(
  "{person} finds {person}'s change on {branch} in {repository}",
  async (world, who: string, author: string, ref: string, name: string) => {
    assert(
      await hasChange(world, who, author, ref, name),
      `What ${who} fetched of ${ref} lacks ${author}'s change.`,
    );
  },
  READS,
);

step(
  '{person} has mirrors of exactly {text}',
  async (world, who: string, names: string) => {
    assert.deepEqual(
      await mirrorsOf(world, who),
      names
        .split(/[\s,]+/)
        .filter(Boolean)
        .sort(),
    );
  },
  READS,
);

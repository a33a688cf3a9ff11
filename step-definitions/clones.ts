import { assert } from 'chai';
import { hasChange, makeChange, merge, mirrorsOf, tag } from '../support/actions/working-copies';
import { step } from '../support/gherkin/define';

step('{person} makes change to {branch} in {repository}', makeChange);

step(
  '{person} makes change to {name} on {branch} in {repository}',
  (world, who: string, path: string, branch: string, name: string) =>
    makeChange(world, who, branch, name, path),
);

step('{person} tags {branch} branch in {repository}', tag);

step(
  '{person} tags {branch} as {name} in {repository}',
  (world, who: string, branch: string, tagName: string, name: string) =>
    tag(world, who, branch, name, tagName),
);

step('{person} merges {branch} into {branch} in {repository}', merge);

step(
  "{person} finds {person}'s change on {branch} in {repository}",
  async (world, who: string, author: string, ref: string, name: string) => {
    assert(
      await hasChange(world, who, author, ref, name),
      `What ${who} fetched of ${ref} lacks ${author}'s change.`,
    );
  },
);

step('{person} has mirrors of exactly {text}', async (world, who: string, names: string) => {
  assert.deepEqual(
    await mirrorsOf(world, who),
    names
      .split(/[\s,]+/)
      .filter(Boolean)
      .sort(),
  );
});

// Where a live server differs from a checkout. The server is only read.

import { isTestName } from '../../../support/cleanup/suffix';
import { liveSite } from '../../../support/run/live-site';
import type { Target } from '../../../support/run/target';
import { openCheckout, type Checkout } from '../../../support/servers';
import {
  fitsPattern,
  mismatchesOf,
  shutToAll,
  type Mismatch,
  type Observed,
} from '../../model/compare-live';
import { unique } from '../../model/lists';
import { THE_PUBLIC } from '../../model/question';
import type { Options } from '../diff';
import { FINDING, print } from '../output';
import { checkoutIn, namesServer, originOfFolder, today, withSite } from '../versions';
import { driftAsJson, driftAsMarkdown, driftAsText, isDifferent, type Drift } from '../views/drift';
import { terminalWidth } from '../views/formats';
import { commitsApart } from './commits';
import { listedByCgit, tryDoors } from './doors';
import { repositoriesOn, withServer } from './server';
import { askUsers, usersOn } from './users';

export async function diffLive({ live = '.', json, markdown, failOn }: Options): Promise<void> {
  if (!namesServer()) throw new Error('diff --live needs a server. Name it in GITHOST.');
  const folder = checkoutIn(live);
  const checkout = openCheckout(folder);
  process.env.ACL_SERVER ??= checkout.kind.name;
  const origin = await originOfFolder(folder, checkout);
  const drift = await withServer(async (target): Promise<Drift> => {
    if (target.kind !== checkout.kind)
      throw new Error(
        `${folder} is a ${checkout.kind.title} site, but ACL_SERVER is ${target.kind.name}.`,
      );
    const found = await compareWith(target, checkout);
    const commits = await commitsApart(target, folder);
    if (!commits)
      found.notAsked.push(`${folder} is not the top of a clone, so no commits were compared.`);
    const server = `${target.label}, as asked on ${today()}`;
    return { ...found, notPushed: [], notPulled: [], ...commits, origin, server };
  });

  // A gain is what the server allows beyond the checkout.
  const has = (allowed: boolean): boolean =>
    drift.mismatches.some(({ expected }) => expected.allowed === allowed);
  const losses = has(true) || drift.onlyInCheckout.length > 0;
  if ({ any: isDifferent(drift), gain: has(false), loss: losses, none: false }[failOn])
    process.exitCode = FINDING;
  print(
    json
      ? driftAsJson(drift)
      : markdown
        ? driftAsMarkdown(drift)
        : driftAsText(drift, terminalWidth()),
  );
}

type Compared = Omit<Drift, 'notPushed' | 'notPulled' | 'origin' | 'server'>;

async function compareWith(target: Target, checkout: Checkout): Promise<Compared> {
  const { kind } = target;
  const notAsked = [
    'A server says who may read and who may start a push, but not which refs they may move.',
  ];
  const real = kind.listsRepositories ? undefined : await repositoriesOn(target);
  return withSite(checkout, real, async (site) => {
    const isReal = (name: string): boolean => !isTestName(name);
    const onServer = await usersOn(target);
    const users = unique([...onServer, ...site.people.map(({ name }) => name)]).filter(isReal);
    const toAsk = kind.hasCommands ? onServer : users;
    const answers = await askUsers(target, toAsk, notAsked);
    // Someone who has no account on the server can do nothing there.
    for (const name of users) if (!toAsk.includes(name)) answers.set(name, new Map());

    const inCgit = await listedByCgit(target);
    const named = new Set(site.repositories.map(({ name }) => name));
    const seen = [...answers.values()].flatMap((rights) => [...rights.keys()]);
    const known = (await liveSite(target)).site.repositories.map(({ name }) => name);
    const others = unique([...seen, ...inCgit]).filter((name) => isReal(name) && !named.has(name));
    const hidden = known.filter(
      (name) => isReal(name) && !named.has(name) && !others.includes(name),
    );
    const doors = await tryDoors(target, [...named, ...others, ...hidden], inCgit, notAsked);
    const observed: Observed[] = [
      ...[...answers].map(([name, rights]) => ({ person: { name, groups: [] }, rights })),
      ...[...doors].map(([door, rights]) => ({ person: THE_PUBLIC, door, rights })),
    ];
    const served = hidden.filter((name) =>
      [...doors.values()].some((door) => door.get(name)?.read),
    );
    const unnamed = [...others, ...served].sort();
    const made = new Set(unnamed.filter((name) => kind.hasRoles && fitsPattern(site, name)));
    if (made.size > 0)
      notAsked.push(
        `Users may have made these, so their creators and roles are on the server alone, and what those allow was not compared: ${[...made].join(', ')}.`,
      );
    // Where the server holds the settings, nothing can be expected of a repository without them.
    if (real && unnamed.length > 0)
      notAsked.push(
        `The administrator cannot read the settings of these, so they were not compared: ${unnamed.join(', ')}.`,
      );

    const supposed = (real ? [] : unnamed).map((name) => site.repository(name));
    const all = await mismatchesOf(site, observed, [...site.repositories, ...supposed]);
    const shut = kind.listsRepositories ? shutToAll(all, observed) : new Set<string>();
    const isShown = ({ person, repository: { name }, expected }: Mismatch): boolean =>
      person.isPublic
        ? !(shut.has(name) && expected.allowed)
        : !shut.has(name) && !(made.has(name) && !expected.allowed);
    return {
      mismatches: all.filter(isShown),
      onlyInCheckout: [...shut].filter((name) => named.has(name)),
      cure: kind.whenShutToAll,
      onlyOnServer: real ? [] : unnamed.filter((name) => !made.has(name)),
      notAsked: [...notAsked, ...site.notes],
    };
  });
}

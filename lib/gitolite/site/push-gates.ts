// The checks that a push meets in git and in Gitolite's update hook.

import { fileLists, type Contents, type Move, type Request } from '../../model/action';
import { doubting } from '../../model/checks';
import { BRANCHES } from '../../model/git-names';
import { groupBy } from '../../model/lists';
import {
  all,
  any,
  equal,
  FALSE,
  is,
  isOn,
  not,
  TRUE,
  type Formula,
} from '../../model/logic/formula';
import { escaped, regex } from '../../model/logic/regex';
import type { List, Open, Text } from '../../model/logic/variable';
import type { Scene, Verdict } from '../../model/question';
import type { Rule } from '../conf/tables';
import { gate, GateMaker, OFF, ON, onlyIf, refusal, type Gate } from './gate';
import { LEGAL_REF, refexLanguage } from './names';

const IS_TAG = regex('refs/tags/');

const IGNORES_D: Verdict = {
  allowed: true,
  decidedBy: 'the right to rewind',
  unrun: 'a SHA-256 repository, where Gitolite up to 3.6.14 ignores D',
};

export class PushGates extends GateMaker {
  push(
    scene: Open<Scene>,
    { name, ref, contents }: Open<Extract<Request, { name: Move }>>,
  ): Gate[] {
    const isRewind =
      name === 'force-push' ? not(all(isOn(contents.isGrafted), this.followsGrafts())) : FALSE;
    const isBranch = is(ref, BRANCHES);
    const otherHooks = this.otherHooks();
    const isUpdate = name === 'fast-forward' || name === 'force-push';
    const merge = isUpdate && contents.isMerge === true ? 'M' : '';
    // To move a tag at all takes the right to rewind.
    const needsPlus = any(isRewind, is(ref, IS_TAG));
    const takesForRewind = name === 'delete' && this.missesDeletions();
    const perms: [Formula, string][] = isUpdate
      ? [
          [not(needsPlus), `W${merge}`],
          [needsPlus, `+${merge}`],
        ]
      : [[TRUE, name === 'create' ? 'C' : takesForRewind ? '+' : 'D']];
    const inHook = perms.flatMap(([when, perm]) =>
      when === FALSE
        ? []
        : onlyIf(when, [
            this.access({ scene, perm, subject: { ref } }),
            ...this.vrefs(scene, perm, name, ref, contents),
          ]),
    );
    return [
      gate(this.setting(/^receive\.denyNonFastForwards$/i, ON, false), all(isRewind, isBranch)),
      gate(
        this.setting(/^receive\.denyDeletes$/i, ON, false),
        name === 'delete' ? isBranch : FALSE,
      ),
      gate(otherHooks),
      ...onlyIf(not(any(...otherHooks.map(({ when }) => when))), [
        refusal(typeof ref === 'string' ? not(is(ref, LEGAL_REF)) : FALSE, 'an illegal ref'),
        ...inHook,
      ]),
      gate(
        takesForRewind ? [{ when: this.bearing.hasOption('DELETE_IS_D'), verdict: IGNORES_D }] : [],
      ),
      ...this.bearing.inForce(/^(receive|transfer)\.hideRefs$/i).map(({ value, when }) => {
        const hidden = regex(`^${escaped(value.replace(/^\^|\/+$/g, ''))}(/|$)`);
        return gate(doubting(all(when, is(ref, hidden)), 'the setting hideRefs'));
      }),
    ];
  }

  private missesDeletions(): boolean {
    if (this.setting(/^extensions\.objectformat$/, /^sha256$/, true).length === 0) return false;
    return this.conf.patchLevel <= 14;
  }

  private followsGrafts(): Formula {
    return not(any(...this.setting(/^core\.useReplaceRefs$/i, OFF, false).map(({ when }) => when)));
  }

  /** The hook runs each VREF that one of the user's rules names, and checks whatever it prints. */
  private vrefs(
    scene: Open<Scene>,
    perm: string,
    move: Move,
    ref: Text,
    contents: Open<Contents>,
  ): Gate[] {
    const rules = this.conf.rules.rulesFor(scene).filter(({ refex }) => refex.startsWith('VREF/'));
    const keyOf = ({ refex }: Rule): string => /^VREF\/NAME(_NC)?\//.exec(refex)?.[0] ?? refex;
    return groupBy(rules, keyOf).flatMap((same) => {
      const vref = keyOf(same[0]);
      const runs = any(...same.map(({ when }) => when));
      const [, program = '', branch] = vref.split('/');
      const onPaths = (paths: List): Gate[] =>
        paths.map((path) => this.access({ scene, perm, subject: { path: path as Text, vref } }));
      const { added, edited, removed, renamedFrom, renamedTo, kept } = fileLists(contents);
      // Unless it is told not to, git shows a file that was renamed under its new name alone.
      const seesOldNames = any(
        ...this.setting(/^diff\.renames$/i, OFF, false).map(({ when }) => when),
      );
      const changed = (): Gate[] => [
        ...onPaths([...added, ...edited, ...removed, ...renamedTo]),
        ...onlyIf(seesOldNames, onPaths(renamedFrom)),
      ];

      switch (this.conf.vrefKind(program, branch)) {
        case 'files':
          return onlyIf(runs, move === 'delete' ? onPaths(kept) : changed());
        case 'new files':
          return onlyIf(
            runs,
            move === 'delete'
              ? [gate(doubting(TRUE, `VREF/${program}, which fails on any deletion`))]
              : changed(),
          );
        case 'merges': {
          const isThere = is(ref, refexLanguage(branch ? `refs/heads/${branch}` : 'refs/.*', ''));
          const isMerge = contents.isMerge === true && move !== 'create' && move !== 'delete';
          return isMerge
            ? onlyIf(all(runs, isThere), [this.access({ scene, perm, subject: { printed: vref } })])
            : [];
        }
        case 'large pushes':
          return [];
        case 'one branch':
          return [gate(doubting(all(runs, equal(ref, `refs/heads/${vref.split('/')[3]}`)), vref))];
        default:
          return [gate(doubting(runs, vref))];
      }
    });
  }
}

// One check of a request, and what all the makers of such checks need.

import { refusing } from '../../model/checks';
import { all, FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import type { Open } from '../../model/logic/variable';
import type { Step } from '../../model/question';
import type { Check, Line } from '../../model/site';
import type { Access } from './access';
import type { Bearing } from './bearing';
import type { Conf } from './conf';

/** A check, and when it is made. With `access`, real Gitolite can be asked the same. */
export interface Gate {
  applies: Formula;
  check: Check;
  access?: Access;
}

/** As git reads a value. It takes any other number for true, and dies on any other word. */
const FALSE_WORDS = '(false|no|off|[-+]?(0x)?0+[kmg]?)$';
export const OFF = new RegExp(`^${FALSE_WORDS}`, 'i');
export const ON = new RegExp(`^(?!${FALSE_WORDS}).`, 'i');

export const gate = (check: Check, applies = TRUE): Gate => ({ applies, check });
export const refusal = (when: Formula, decidedBy: string): Gate =>
  gate(refusing(when, { allowed: false, decidedBy }));

/** Only where this holds. */
export const onlyIf = (when: Formula, gates: Gate[]): Gate[] =>
  when === FALSE ? [] : gates.map((one) => ({ ...one, applies: all(when, one.applies) }));

export const checksOf = (gates: Gate[]): Check[] =>
  gates.flatMap(({ applies, check }) => {
    if (applies === FALSE || check.every(({ when }) => when === FALSE)) return [];
    return [applies === TRUE ? check : [{ when: not(applies) }, ...check]];
  });

export class GateMaker {
  constructor(
    protected readonly conf: Conf,
    protected readonly step: Open<Step>,
  ) {}

  protected get bearing(): Bearing {
    return this.conf.bearings.of(this.step.repository);
  }

  protected access(access: Access): Gate {
    return { applies: TRUE, check: this.conf.rules.check(access), access };
  }

  /** A line for each setting that takes Gitolite's update hook out. */
  protected otherHooks(): Line[] {
    const doubt = "the hooks in core.hooksPath, which take the place of Gitolite's";
    const key = /^core\.hooksPath$/i;
    return [
      ...this.setting(key, /^\/dev\/null$/, true),
      ...this.setting(key, /^(?!\/dev\/null$)./, true, doubt),
    ];
  }

  /**
   * A line for each of git's settings of this key and value. git ignores the case of a key and Gitolite
   * does not, so either of two spellings may be written last. A line refuses only if all agree.
   */
  protected setting(key: RegExp, value: RegExp, allowed: boolean, doubt?: string): Line[] {
    if (this.bearing.settings.length === 0) return [];
    const spellings = this.conf.applied(this.bearing.inForce(key, /^/));
    const others = allowed ? [] : spellings.filter((one) => !value.test(one.value));
    return spellings
      .filter((one) => value.test(one.value))
      .map((one) => ({
        when: all(one.when, ...others.map(({ when }) => not(when))),
        verdict: { allowed, ...this.conf.placeOf(one), form: one.key, ...(doubt && { doubt }) },
      }));
  }
}

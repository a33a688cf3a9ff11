// What a step tells the policy page, by way of Cucumber's messages.

import type { AclWorld } from '../world';

export const REASONS = 'Reasons for the policy page';

/** A cell of a policy table that was tried. Rows and columns count the headings too. */
export interface Cell {
  row: number;
  column: number;
  /** Absent when the server gave no verdict. */
  allowed?: boolean;
  /** The deciding rule, or else the server's words. */
  why: string;
}

/** A case that bears on a claim. */
export interface TriedCase {
  /** Such as `ann can create tag v1 in shop`. */
  words: string;
  allowed: boolean;
  /** The deciding rule, or else the server's words. */
  why: string;
  /** The same for all cases that take the same path through the server. */
  form?: string;
  /** It was not sent, as the run had tried another case of its form. */
  isLikeEarlier?: boolean;
}

/** One thing that goes against a claim. */
export interface Fault {
  /** Such as `ann could rewrite history in ledger, in 2 steps`. */
  words: string;
  /** Someone can do what the claim forbids. Otherwise they cannot do what it promises. */
  isLeak: boolean;
  /** Names of people, and of groups with their `@`. */
  people: string[];
  repositories: string[];
  /** The deciding rule, or the rules of the chain. Absent if the server does not say. */
  rule?: string;
  /** The role that was given, if that is the cause. */
  grant?: string;
  /** The requests, if it takes several. */
  chain: { words: string; rule: string }[];
  /** The rule in words, who else it goes for, and what would narrow the claim. */
  details: string[];
}

/** How a claim about sets was proved, or what went against it. */
export interface Proof {
  /** Its place, if the step has a table. Both count from 0, headings included. */
  row?: number;
  column?: number;
  /** Such as `41 people × 23 repositories × 3 kinds of tag; 9 tried`. */
  covered: string;
  tried: TriedCase[];
  /** The people and `@groups` that it names, and the repositories that it covers. */
  about?: { people: string[]; repositories: string[] };
  /** What the claim leaves open, such as the roles that could be given. */
  notes: string[];
  /** The lines of the failure, if the claim is untrue. */
  against?: string[];
}

export interface Reasons {
  /** One for each claim about sets that the step makes. */
  proofs?: Proof[];
  decidedBy?: string;
  /** Present for a policy table, and only for one. */
  cells?: Cell[];
  faults?: Fault[];
}

/** A step may call this several times. Its faults add up. */
export function attachReasons(world: AclWorld, reasons: Reasons): void {
  world.attach(JSON.stringify(reasons), { mediaType: 'application/json', fileName: REASONS });
}

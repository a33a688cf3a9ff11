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

/** A case of a claim that was tried on the server. */
export interface TriedCase {
  /** Such as `ann can create tag v1 in shop`. */
  words: string;
  allowed: boolean;
  /** The deciding rule, or else the server's words. */
  why: string;
}

/** How a claim about sets was proved, or what went against it. */
export interface Proof {
  /** Its place, if the step has a table. Both count from 0, headings included. */
  row?: number;
  column?: number;
  /** Such as `41 people × 23 repositories × 3 kinds of tag; 9 tried`. */
  covered: string;
  tried: TriedCase[];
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
}

export function attachReasons(world: AclWorld, reasons: Reasons): void {
  world.attach(JSON.stringify(reasons), { mediaType: 'application/json', fileName: REASONS });
}

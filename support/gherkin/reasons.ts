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

export interface Reasons {
  decidedBy?: string;
  /** Present for a policy table, and only for one. */
  cells?: Cell[];
}

export function attachReasons(world: AclWorld, reasons: Reasons): void {
  world.attach(JSON.stringify(reasons), { mediaType: 'application/json', fileName: REASONS });
}

export { compile, type Rules } from './compile';
export type { Decision, Step } from './decide';
export { LaceError } from './error';
export { LIMITS } from './limits';
export type { LinkOptions, Loader } from './link';
export type { Facts } from './match';
export type { Effect } from './syntax';

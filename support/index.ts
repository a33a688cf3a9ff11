// What `import ... from 'gitano-acl'` gives, for steps of your own.

export { expectOutcome, readBack, type Attempt, type Result } from './scenario/attempt';
export { Cgit } from './clients/cgit';
export { Clone } from './clients/clone';
export { Gitano } from './clients/gitano';
export { Gitolite } from './clients/gitolite';
export type { Reply } from '../lib/system/child';
export { readRefs, type Refs } from './clients/refs';
export { publicRemote, sshRemote, type Remote } from './clients/remote';
export type { Answer, Listing, Outcome, Server } from './clients/server';
export { Ssh } from './ssh/ssh';
export { send, type WebRequest, type WebResponse } from './clients/http';
export { action, step } from './gherkin/define';
export { aclWorld } from './gherkin/own-world';
export { Broken, Unchecked, WrongVerdict } from './errors';
export { AclWorld } from './world';
export { shellSteps } from './shell/steps';

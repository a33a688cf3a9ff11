import type { Decision, Step } from './decide';
import type { Facts } from './match';

/** One line, such as `allowed by rules/core.lace:12  "Members push anywhere"`. */
export function formatVerdict({ effect, reason, rule }: Decision): string {
  return `${effect === 'allow' ? 'allowed' : 'denied'} by ${rule.file}:${rule.line}  "${reason}"`;
}

/** Each rule that the request reached, and why it did not decide. */
export function formatTrace({ trace }: Decision): string {
  const outcome = (step: Step, index: number): string => {
    if (step.failed) return `no: ${step.failed} does not hold (${formatFacts(step.facts ?? {})})`;
    return index === trace.length - 1 ? 'decides' : 'included';
  };
  return trace
    .map((step, index) => `${step.file}:${step.line}  ${step.text}\n    ${outcome(step, index)}`)
    .join('\n');
}

export function formatFacts(facts: Facts): string {
  return Object.entries(facts)
    .map(([key, value]) => `${key}=${JSON.stringify(value ?? '')}`)
    .join(' ');
}

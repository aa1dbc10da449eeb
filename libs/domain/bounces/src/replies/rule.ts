import type { SmtpStage } from './verdict';

/** A rule applies when every condition that it has is met; a list is met by any one entry. */
export interface Rule {
  name: string;
  class: number;
  /** Wordings, in the notation of `phrase.ts`. */
  phrases?: readonly string[];
  /** Wordings to look for inside the reply's URLs, which `phrases` never see. */
  links?: readonly string[];
  /** Reply codes or enhanced status codes: `550`, `5xx`, `5.1.1`, `5.7.x`, `x.2.2`. */
  codes?: readonly string[];
  unlessCodes?: readonly string[];
  stages?: readonly SmtpStage[];
  unlessStages?: readonly SmtpStage[];
}

/** How much a rule's evidence is worth, strongest first. */
export const EVIDENCE = [
  /** The reply names the cause. */
  'statement',
  /** A word or a stock phrase that usually goes with the cause. */
  'hint',
  /** The status code, which servers choose far less carefully than their words. */
  'code',
  /** What happened, with no word on why. */
  'circumstance',
] as const;

export interface BuiltInRule extends Rule {
  evidence: (typeof EVIDENCE)[number];
  /** The wording shows that the failure may pass, whichever rule goes on to decide. */
  transient?: true;
}

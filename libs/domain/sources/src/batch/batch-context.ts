import type { ClassifyReply, Report } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
import type { Labeller } from '../labels/labeller';
import type { LeadSources } from '../linking/find-leads';
import type { WorkingState } from '../working-state';

/** A mail that changed nothing, though it might have. It is kept for a person to look at. */
export interface UnlinkedMail {
  id: string;
  mail: Buffer;
  report: Report;
}

/** What one step of a batch has found. */
export interface StepResult {
  observations: Observation[];
  unlinked?: UnlinkedMail[];
  /** The ids of mails that were unlinked until this step. */
  nowLinked?: string[];
}

export interface BatchContext extends LeadSources {
  classify: ClassifyReply;
  /** Without one, headers give their labels, and there are no rules. */
  labeller?: Labeller;
  /** When the batch is read. */
  now: number;
  /** Nothing that is read with this state, before or after, can be a report about a message. */
  hasNoReports?: boolean;
  /**
   * Runs a step with the readers' state, saves that, and hands on what the step found. If another
   * batch changed the same state meanwhile, the step is run again, so it must change nothing else.
   */
  withState: <Found extends StepResult>(
    step: (state: WorkingState) => Promise<Found>,
  ) => Promise<Found>;
}

import type { ClassifyReply, Report } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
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
  /** Nothing that is read with this state, before or after, can be a report about a message. */
  hasNoReports?: boolean;
  /**
   * Runs a step with the readers' state, hands on what it finds, and then saves the state. A step
   * that `isAlone` must not overlap any other of the workspace, or each could miss the other's news.
   */
  withState: <Found extends StepResult>(
    step: (state: WorkingState) => Promise<Found>,
    options: { isAlone: boolean },
  ) => Promise<Found>;
}

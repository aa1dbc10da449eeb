// What every history store must do. Each store's test file runs this suite.
import { describeAnswers } from './contract/answers.contract';
import { describeErasing } from './contract/erasing.contract';
import { describeExpiring } from './contract/expiring.contract';
import { describeFigures } from './contract/figures.contract';
import { describeFinding } from './contract/finding.contract';
import { describeJoining } from './contract/joining.contract';
import { describeListing } from './contract/listing.contract';
import { describeLongTimelines } from './contract/long-timelines.contract';
import { describeLookUps } from './contract/look-ups.contract';
import { describeProjecting } from './contract/projecting.contract';
import { describeProofs } from './contract/proofs.contract';
import { describeSearching } from './contract/searching.contract';
import { describeSubaccounts } from './contract/subaccounts.contract';

/**
 * `subject()` gives the `store`, and `passDays(days)`, which makes all that it holds so much older
 * and has it expire what is due under the default settings.
 */
export function describeHistoryContract(subject) {
  describe('projecting', () => describeProjecting(subject));
  describe('joining', () => describeJoining(subject));
  describe('listing', () => describeListing(subject));
  describe('searching', () => describeSearching(subject));
  describe('finding', () => describeFinding(subject));
  describe('figures:', () => describeFigures(subject));
  describe('against a plain scan,', () => describeAnswers(subject));
  describe('a subaccount', () => describeSubaccounts(subject));
  describe('looking up', () => describeLookUps(subject));
  describe('proving an address', () => describeProofs(subject));
  describe('erasing', () => describeErasing(subject));
  describe('expiring', () => describeExpiring(subject));
  describe('long timelines:', () => describeLongTimelines(subject));
}

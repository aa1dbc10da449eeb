import { ApiFailure } from '../api/failure';
import { describeFate, fateOfFailure } from './file-result';

test.each([
  [413, /in part: 7 records.* mailtrail import\.$/],
  [422, /in part: 7 records.* Send a whole copy/],
])('a file that gets a %i midway is given advice that can work', (status, advice) => {
  const details = [{ param: 'body', message: 'it stopped', records: 7 }];
  const failure = new ApiFailure(status, '', undefined, { error: { details } });

  expect(describeFate(fateOfFailure(failure))).toMatch(advice);
});

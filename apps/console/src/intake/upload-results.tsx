import { skipToken, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { queryClient } from '../api/queries';
import { plural } from '../text/format';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import type { FileResult } from './send-each';

/** In the cache, since the welcome page gives way to the search as soon as one file is read. */
const KEY = ['upload results'];

export function showResults(results: FileResult[]): void {
  queryClient.setQueryData(KEY, results);
}

/** What became of each file of the last upload. */
export function UploadResults({ onlyIfFailed }: { onlyIfFailed?: boolean }): ReactNode {
  const { data: results = [] } = useQuery<FileResult[]>({ queryKey: KEY, queryFn: skipToken });
  const hasFailed = results.some(({ fault }) => fault !== undefined);
  if (!hasFailed && (onlyIfFailed || results.length < 2)) return null;
  return (
    <Notice tone={hasFailed ? 'bad' : 'plain'} role={hasFailed ? 'alert' : 'status'}>
      <ul aria-label="Uploaded files">
        {results.map(({ name, records, fault }, index) => (
          <li key={index} className={fault === undefined ? 'muted' : undefined}>
            <strong>
              <bdi>{name}</bdi>
            </strong>{' '}
            {fault === undefined
              ? `was read: ${plural(records, 'record')}.`
              : `could not be read: ${fault}`}
          </li>
        ))}
      </ul>
      <Button onClick={() => showResults([])}>Dismiss</Button>
    </Notice>
  );
}

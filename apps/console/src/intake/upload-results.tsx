import './sources.css';
import { useEffect, useRef, type ReactNode } from 'react';
import { plural } from '../text/format';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import { Words } from '../ui/text';
import { describeFate, isTrouble, type FileResult } from './file-result';
import { hasTrouble, retryFailed, summaryOf, upload } from './upload';

const isRepeat = ({ fate }: FileResult): boolean => fate.kind === 'read' && !!fate.sentBefore;

/** What became of each file of the last upload. */
export function UploadResults({ onlyIfFailed }: { onlyIfFailed?: boolean }): ReactNode {
  const last = upload.use();
  const isOver = last?.step === undefined;
  const hasFailed = last !== undefined && hasTrouble(last);
  const notice = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (hasFailed && isOver) notice.current?.scrollIntoView({ block: 'nearest' });
  }, [hasFailed, isOver]);
  if (!last) return null;

  const { results, unread } = last;
  const isWorthTelling = results.length > 1 || results.some(isRepeat);
  if (!hasFailed && (!isWorthTelling || (isOver && onlyIfFailed))) return null;
  const failed = results.filter(({ fate }) => fate.kind === 'failed').length;
  return (
    <Notice
      ref={notice}
      tone={hasFailed ? 'bad' : 'plain'}
      role={isOver ? (hasFailed ? 'alert' : 'status') : undefined}
    >
      <div className="upload-results">
        {isOver && results.length > 1 && <strong>{summaryOf(results)}</strong>}
        <ul aria-label="Uploaded files">
          {results.map((result, index) => (
            <li key={index} className={isTrouble(result) ? undefined : 'muted'}>
              <strong>
                <bdi>{result.file.name}</bdi>
              </strong>{' '}
              {describeFate(result.fate)}
            </li>
          ))}
        </ul>
        {unread && (
          <Words
            label={`${plural(unread.count, 'line')} could not be used, such as`}
            text={unread.samples.join('\n')}
          />
        )}
        {isOver && (
          <div className="row">
            {failed > 0 && (
              <Button kind="primary" onClick={() => void retryFailed(last)}>
                Try {plural(failed, 'file')} again
              </Button>
            )}
            <Button onClick={() => upload.set(undefined)}>Dismiss</Button>
          </div>
        )}
      </div>
    </Notice>
  );
}

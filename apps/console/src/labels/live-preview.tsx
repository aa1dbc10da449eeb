import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { detailsOf } from '../api/failure';
import { post } from '../api/request';
import type { LabelPreview } from '../api/types';
import { count, plural } from '../text/format';
import { Line } from '../ui/text';
import { useSettled } from '../ui/use-settled';

const PREVIEW = '/v1/labels/preview';

type Sample = LabelPreview['samples'][number];

interface Proposal {
  rule?: { header?: string };
  replaces?: string;
  trust?: object | null;
}

/** What a change that is not saved would do to recent mail. With no proposal, the form is not complete. */
export function LivePreview({ proposal }: { proposal?: Proposal }): ReactNode {
  const typed = JSON.stringify(proposal ?? {});
  const asked = useSettled(typed);
  const { data, error, isPlaceholderData } = useQuery({
    queryKey: [PREVIEW, asked],
    queryFn: async ({ signal }) => {
      const tried = JSON.parse(asked) as Proposal;
      return {
        tried,
        found: await post<LabelPreview>(PREVIEW, tried, { isQuestion: true, signal }),
      };
    },
    placeholderData: keepPreviousData,
  });
  const isBehind = asked !== typed || isPlaceholderData;

  return (
    <section className="label-preview" aria-label="Preview" aria-busy={isBehind}>
      <p role="status">
        <strong>Preview: </strong>
        {error
          ? faultOf(error)
          : data
            ? summaryOf(data.found, data.tried)
            : 'trying it on recent mail…'}
        {isBehind && data && ' Updating…'}
      </p>
      {data && !error && <Details {...data} />}
    </section>
  );
}

function faultOf(error: Error): string {
  const [detail] = detailsOf(error);
  return detail ? `this cannot be tried yet: ${detail.message}.` : error.message;
}

function summaryOf({ recent, matched, changed }: LabelPreview, tried: Proposal): string {
  if (recent === 0)
    return 'no mail has been read from a log lately, so there is nothing to try it on.';
  if (Object.keys(tried).length === 0) return 'complete the rule to see what it would do.';
  const matches = tried.rule ? `matches ${count(matched)} and ` : '';
  return `of the last ${plural(recent, 'message')}, this ${matches}changes ${count(changed)}.`;
}

function Details({ found, tried }: { found: LabelPreview; tried: Proposal }): ReactNode {
  const { headers, samples, matched } = found;
  const isBlank = Object.keys(tried).length === 0;
  const missesHeader = isBlank || (tried.rule?.header !== undefined && matched === 0);
  return (
    <>
      {missesHeader && headers.length > 0 && (
        <p className="muted">Headers in recent logs: {headers.join(', ')}</p>
      )}
      {!isBlank && samples.length > 0 && (
        <ul tabIndex={0} aria-label="Samples">
          {samples.map((sample) => (
            <SampleItem key={sample.email_id} sample={sample} hasRule={tried.rule !== undefined} />
          ))}
        </ul>
      )}
    </>
  );
}

function SampleItem({ sample, hasRule }: { sample: Sample; hasRule: boolean }): ReactNode {
  const { subject, from, client, login, field, matches } = sample;
  const [before, after] = [labelsOf(sample.before), labelsOf(sample.after)];
  const lost = before.filter((label) => !after.includes(label));
  const gained = after.filter((label) => !before.includes(label));
  const read = hasRule ? [field.join(', ') || 'It lacks the field'] : [client, login];
  const line = (name: string, labels: string[]): ReactNode => (
    <small>
      {name}: <bdi>{labels.join(', ') || 'none'}</bdi>
    </small>
  );
  return (
    <li>
      <Line text={[...new Set([...read, subject ?? from])].filter(Boolean).join(' · ')} />
      {lost.length + gained.length > 0 ? (
        <>
          {line('Before', lost)}
          {line('After', gained)}
        </>
      ) : (
        line(hasRule && !matches ? 'No match. Its labels' : 'No change. Its labels', before)
      )}
    </li>
  );
}

function labelsOf({
  subaccount_id,
  category,
  tags,
  sending_ip,
  is_trusted,
}: Sample['before']): string[] {
  return [
    subaccount_id && `subaccount ${subaccount_id}`,
    category,
    ...tags.map(({ name, value }) => (value ? `${name}=${value}` : name)),
    sending_ip && `sent from ${sending_ip}`,
    !is_trusted && 'its headers do not count',
  ].filter((label) => typeof label === 'string');
}

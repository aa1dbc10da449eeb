import './chart.css';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { Link } from 'react-router';
import type { Figures } from '../../api/types';
import { clock, compact, count, day, dayAndMonth, minute, percent } from '../../text/format';
import { IconButton } from '../../ui/button';
import type { Figure } from '../search/fields';
import { ticksUpTo } from './axis';
import { FigureLink } from './figure-link';
import { linkOf, type Scope } from './scope';
import { instantsOfBucket } from './span';

export interface Series {
  figure: Figure;
  /** As it reads after the number. */
  words: string;
  /** The classes that colour it. */
  look: string;
  of: (figures: Figures) => number;
}

interface ChartProps {
  title: string;
  series: [Series, ...Series[]];
  /** It is drawn as a line, in place of the series' columns. */
  rate?: (figures: Figures) => number | null;
  buckets: Figures[];
  scope: Scope;
  /** The index of the bucket whose figures stand under the plot. */
  chosen: number;
  onChoose: (index: number) => void;
  isLarge?: boolean;
  actions?: ReactNode;
}

/**
 * Each part of a column is a link for the mouse. A finger or the arrow keys choose a column, and its
 * figures then stand under the plot as links, since a part may be one pixel high.
 */
export function Chart(props: ChartProps): ReactNode {
  const { title, series, rate, buckets, chosen, onChoose, isLarge, actions } = props;
  const heightOf = (figures: Figures): number =>
    rate ? (rate(figures) ?? 0) : series.reduce((sum, { of }) => sum + of(figures), 0);
  const ticks = ticksUpTo(Math.max(...buckets.map(heightOf)), rate ? 0.001 : 1);
  const share = (value: number): number => (100 * value) / (ticks.at(-1) ?? 1);
  const labelEvery = Math.ceil(buckets.length / (isLarge ? 8 : 4));

  return (
    <figure className={`card padded chart ${isLarge ? 'large' : ''}`} aria-label={title}>
      <figcaption>
        <h2>{title}</h2>
        {actions}
      </figcaption>
      <div className="plot">
        {ticks.map((tick) => (
          <span key={tick} className="tick" style={{ bottom: `${share(tick)}%` }} aria-hidden>
            <small>{rate ? `${Number((tick * 100).toPrecision(6))}%` : compact(tick)}</small>
          </span>
        ))}
        {rate && <Curve look={series[0].look} values={buckets.map(rate)} share={share} />}
        <div className="points" onKeyDown={moveFocus}>
          {buckets.map((figures, index) => (
            <div key={figures.bucket} className={index < buckets.length / 2 ? 'early' : 'late'}>
              <button
                type="button"
                tabIndex={index === chosen ? 0 : -1}
                aria-pressed={index === chosen}
                aria-label={[nameOf(figures), ...readingsOf(figures, props)].join(', ')}
                onClick={() => onChoose(index)}
              />
              <Marks {...props} figures={figures} share={share} />
              {index % labelEvery === 0 && <small aria-hidden>{axisLabelOf(figures)}</small>}
              <span className="tip" aria-hidden>
                <strong>{nameOf(figures)}</strong>
                {rate && percent(rate(figures))}
                {series.map(({ words, look, of }) => (
                  <span key={words} className={`key ${look}`}>
                    <b>{count(of(figures))}</b> {words}
                  </span>
                ))}
              </span>
            </div>
          ))}
        </div>
      </div>
      <Readout {...props} />
    </figure>
  );
}

const isHour = ({ bucket }: Figures): boolean => bucket.includes('T');
const startOf = ({ bucket }: Figures): Date => new Date(instantsOfBucket(bucket).from);
const nameOf = (figures: Figures): string => (isHour(figures) ? minute : day)(startOf(figures));
const within = (scope: Scope, { bucket }: Figures): Scope => ({
  ...scope,
  ...instantsOfBucket(bucket),
});

function axisLabelOf(figures: Figures): string {
  const start = startOf(figures);
  return isHour(figures) && start.getHours() > 0 ? clock(start) : dayAndMonth(start);
}

function readingsOf(figures: Figures, { series, rate }: ChartProps): string[] {
  const counts = series.map(({ words, of }) => `${count(of(figures))} ${words}`);
  return rate ? [percent(rate(figures)), ...counts] : counts;
}

type Share = (value: number) => number;

function Marks(props: ChartProps & { figures: Figures; share: Share }): ReactNode {
  const { series, rate, scope, figures, share } = props;
  return series.map(({ figure, words, look, of }) => {
    const value = of(figures);
    const height = rate ? rate(figures) : value;
    if (height === null || (!rate && value === 0)) return null;
    const mark = {
      className: `${rate ? 'dot' : 'bar'} ${look}`,
      style: { [rate ? 'bottom' : 'height']: `${share(height)}%` },
    };
    const to = linkOf(within(scope, figures), figure, value);
    const name = `${count(value)} ${words}: ${nameOf(figures)}`;
    return to ? (
      <Link key={figure} {...mark} to={to} tabIndex={-1} aria-label={name} />
    ) : (
      <i key={figure} {...mark} />
    );
  });
}

function Readout({ series, rate, buckets, scope, chosen, onChoose }: ChartProps): ReactNode {
  const figures = buckets[chosen];
  if (!figures) return null;
  const unit = isHour(figures) ? 'hour' : 'day';
  return (
    <div className="readout">
      <strong>{nameOf(figures)}</strong>
      {rate && <span>{percent(rate(figures))}</span>}
      {series.map(({ figure, words, look, of }) => (
        <span key={figure} className={`key ${look}`}>
          <FigureLink
            scope={within(scope, figures)}
            figure={figure}
            value={of(figures)}
            of={nameOf(figures)}
          >
            {words}
          </FigureLink>
        </span>
      ))}
      <span className="steps">
        <IconButton
          icon={ChevronLeft}
          label={`The ${unit} before`}
          onClick={() => onChoose(Math.max(0, chosen - 1))}
        />
        <IconButton
          icon={ChevronRight}
          label={`The ${unit} after`}
          onClick={() => onChoose(Math.min(buckets.length - 1, chosen + 1))}
        />
      </span>
    </div>
  );
}

interface CurveProps {
  look: string;
  values: (number | null)[];
  share: Share;
}

/** It breaks where there was no mail, and so no rate. */
function Curve({ look, values, share }: CurveProps): ReactNode {
  const steps = values.map((value, index) =>
    value === null
      ? ''
      : `${typeof values[index - 1] === 'number' ? 'L' : 'M'}${index + 0.5} ${100 - share(value)}`,
  );
  return (
    <svg
      className={look}
      viewBox={`0 0 ${values.length} 100`}
      preserveAspectRatio="none"
      aria-hidden
    >
      <path d={steps.join('')} />
    </svg>
  );
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const { currentTarget: points } = event;
  const point = (event.target as Element).parentElement;
  const targets: Partial<Record<string, Element | null>> = {
    ArrowLeft: point?.previousElementSibling,
    ArrowRight: point?.nextElementSibling,
    Home: points.firstElementChild,
    End: points.lastElementChild,
  };
  // With Alt, an arrow is the browser's Back or Forward.
  const next = event.altKey ? undefined : targets[event.key]?.querySelector('button');
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
}

import './tiles.css';
import type { ReactNode } from 'react';
import type { StatsSummary } from '../../api/types';
import { deliveryTime, percent, plural } from '../../text/format';
import type { Figure } from '../search/fields';
import { FigureLink } from './figure-link';
import { isCountedUnder, type Scope } from './scope';

/** A rate that moves by less, in percentage points, has not moved. */
const NOISE = 0.005;

export function Tiles({ summary, scope }: { summary: StatsSummary; scope: Scope }): ReactNode {
  const { delivery, engagement, latency, comparison } = summary;
  const has = (figure: Figure): boolean => isCountedUnder(scope.filters, figure);
  const link = (figure: Figure, value: number, words: string): ReactNode => (
    <FigureLink {...{ scope, figure, value }} className="whole-tile">
      {words}
    </FigureLink>
  );
  const total = (figure: Figure, value: number, label: string): ReactNode => (
    <FigureLink {...{ scope, figure, value }} className="whole-tile" of={label} />
  );
  const points = (name: 'delivery_rate' | 'bounce_rate' | 'complaint_rate'): ReactNode => {
    const [now, before] = [delivery[name], comparison?.delivery[name] ?? null];
    return (
      now !== null &&
      before !== null && (
        <Change points={(now - before) * 100} isRiseGood={name === 'delivery_rate'} />
      )
    );
  };
  const isTracked = engagement.opens + engagement.clicks > 0;
  const { p50_ms: median, p95_ms: most } = latency.total;

  return (
    <div className="card tiles">
      {has('accepted') && (
        <Tile label="Recipients" value={total('accepted', delivery.accepted, 'Recipients')}>
          {summary.sends_accepted > 0 && `of ${plural(summary.sends_accepted, 'message')}`}
        </Tile>
      )}
      <Tile
        label="Delivery rate"
        value={percent(delivery.delivery_rate)}
        change={points('delivery_rate')}
      >
        {link('delivered', delivery.delivered, 'delivered')}
        {delivery.oob_bounces > 0 && ', less the late bounces'}
      </Tile>
      <Tile
        label="Bounce rate"
        value={percent(delivery.bounce_rate)}
        change={points('bounce_rate')}
      >
        {link('all_bounces', delivery.all_bounces, 'bounced')}
        {delivery.oob_bounces > 0 && (
          <>
            ,{' '}
            <FigureLink scope={scope} figure="oob_bounces" value={delivery.oob_bounces}>
              of them later
            </FigureLink>
          </>
        )}
      </Tile>
      <Tile label="Deferred" value={total('deferred', delivery.deferred, 'Recipients')}>
        at least once
      </Tile>
      {has('rejected') && (
        <Tile label="Rejected" value={total('rejected', delivery.rejected, 'Recipients')}>
          suppressed or stopped
        </Tile>
      )}
      {has('complained') && (
        <Tile
          label="Complaint rate"
          value={percent(delivery.complaint_rate)}
          change={points('complaint_rate')}
        >
          {link('complained', delivery.complained, 'complained')}
        </Tile>
      )}
      {has('unique_opens_non_prefetched') && (
        <Tile label="Open rate" value={percent(isTracked ? engagement.open_rate : null)}>
          {isTracked ? (
            <>
              {link(
                'unique_opens_non_prefetched',
                engagement.unique_opens_non_prefetched,
                'opened',
              )}
              ,{' '}
              <FigureLink scope={scope} figure="unique_clicks" value={engagement.unique_clicks}>
                clicked
              </FigureLink>
            </>
          ) : (
            'No opens are known'
          )}
        </Tile>
      )}
      <Tile label="Median delivery" value={deliveryTime(median)}>
        {most !== null && `95% ${most === 0 ? 'in' : 'within'} ${deliveryTime(most)}`}
      </Tile>
    </div>
  );
}

interface TileProps {
  label: string;
  value: ReactNode;
  change?: ReactNode;
  children: ReactNode;
}

function Tile({ label, value, change, children }: TileProps): ReactNode {
  return (
    <div role="group" aria-label={label}>
      {label}
      <strong>{value}</strong>
      <small>{children}</small>
      {change}
    </div>
  );
}

function Change({ points, isRiseGood }: { points: number; isRiseGood: boolean }): ReactNode {
  const size = Math.abs(points);
  if (size < NOISE) return <small>As in the period before</small>;
  return (
    <small
      className={`toned ${points > 0 === isRiseGood ? 'good' : 'bad'}`}
      title="Against the period before"
    >
      {points > 0 ? 'Up' : 'Down'} {size.toFixed(size < 1 ? 2 : 1)} points
    </small>
  );
}

import { NO_COUNTS, type Counts, type Stage } from './counters';
import type { Delta, Figures, Quantiles, TrendPoint } from './schemas';
import type { StageLatency } from './selection';

const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

export function figuresOf(counts: Counts = NO_COUNTS, latencies: StageLatency[] = []): Figures {
  const { delivered, bounced, oob_bounces, hard, soft, admin, block, undetermined } = counts;
  const stayed = delivered - counts.taken_back;
  const attempts = stayed + bounced + oob_bounces;
  const reached = Math.max(0, stayed);
  const quantiles = (wanted: Stage): Quantiles => {
    const {
      p50_ms = null,
      p95_ms = null,
      p99_ms = null,
    } = latencies.find(({ stage }) => stage === wanted) ?? {};
    return { p50_ms, p95_ms, p99_ms };
  };

  return {
    sends_accepted: counts.sends,
    delivery: {
      accepted: counts.accepted,
      processed: counts.processed,
      delivered,
      bounced,
      bounces: {
        hard,
        soft,
        admin,
        block,
        undetermined,
        hard_rate: ratio(hard, bounced),
        soft_rate: ratio(soft, bounced),
        admin_rate: ratio(admin, bounced),
        block_rate: ratio(block, bounced),
        undetermined_rate: ratio(undetermined, bounced),
      },
      complained: counts.complained,
      deferred: counts.deferred,
      rejected: counts.rejected,
      oob_bounces,
      effective_delivered: reached,
      all_bounces: bounced + oob_bounces,
      oob_rate: ratio(oob_bounces, attempts),
      delivery_rate: ratio(reached, attempts),
      bounce_rate: ratio(Math.min(attempts, bounced + oob_bounces), attempts),
      complaint_rate: ratio(counts.complained, reached),
    },
    engagement: {
      opens: counts.opens,
      opens_non_prefetched: counts.opens_non_prefetched,
      unique_opens: counts.unique_opens,
      unique_opens_non_prefetched: counts.unique_opens_non_prefetched,
      clicks: counts.clicks,
      unique_clicks: counts.unique_clicks,
      unsubscribes: counts.unsubscribes,
      open_rate: ratio(counts.unique_opens_non_prefetched, reached),
      click_rate: ratio(counts.unique_clicks, reached),
      unsubscribe_rate: ratio(counts.unsubscribes, reached),
    },
    latency: {
      processing: quantiles('processing'),
      delivery: quantiles('delivery'),
      total: quantiles('total'),
    },
  };
}

export function trendPointOf(bucket: string, counts?: Counts): TrendPoint {
  const { delivery, engagement } = figuresOf(counts);
  const { delivered, bounced, delivery_rate, bounce_rate, complaint_rate } = delivery;
  const { open_rate, click_rate } = engagement;
  return {
    bucket,
    delivered,
    bounced,
    delivery_rate,
    bounce_rate,
    complaint_rate,
    open_rate,
    click_rate,
  };
}

export function deltaOf(now: Figures, before: Figures): Delta {
  const growth = (of: (figures: Figures) => number): number | null =>
    ratio(of(now) - of(before), of(before));
  const shift = (of: (figures: Figures) => number | null): number | null => {
    const [current, previous] = [of(now), of(before)];
    return current === null || previous === null ? null : current - previous;
  };
  return {
    sends_accepted_pct_change: growth((f) => f.sends_accepted),
    delivered_pct_change: growth((f) => f.delivery.effective_delivered),
    bounced_pct_change: growth((f) => f.delivery.all_bounces),
    complained_pct_change: growth((f) => f.delivery.complained),
    opened_pct_change: growth((f) => f.engagement.unique_opens_non_prefetched),
    delivery_rate_pp: shift((f) => f.delivery.delivery_rate),
    open_rate_pp: shift((f) => f.engagement.open_rate),
    click_rate_pp: shift((f) => f.engagement.click_rate),
    bounce_rate_pp: shift((f) => f.delivery.bounce_rate),
    complaint_rate_pp: shift((f) => f.delivery.complaint_rate),
    unsubscribe_rate_pp: shift((f) => f.engagement.unsubscribe_rate),
  };
}

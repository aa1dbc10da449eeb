import type { ReactNode } from 'react';
import { count } from '../../text/format';
import { Segments } from '../../ui/segments';
import { TABS, type Tab } from './tabs';

interface CountedTabsProps {
  tabs: Tab[];
  counts: Partial<Record<Tab, number>>;
  labels?: Partial<Record<Tab, string>>;
  value: Tab;
  onChange: (tab: Tab) => void;
}

export function CountedTabs({ tabs, counts, labels, ...choice }: CountedTabsProps): ReactNode {
  const choices = tabs.map((tab) => {
    const text = (
      <>
        {labels?.[tab] ?? TABS[tab][0]}
        {counts[tab] !== undefined && <small>{count(counts[tab])}</small>}
      </>
    );
    return [tab, text] as const;
  });
  return <Segments label="Where the mail stands now" choices={choices} {...choice} />;
}

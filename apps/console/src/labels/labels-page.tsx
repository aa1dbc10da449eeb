import './labels.css';
import type { ReactNode } from 'react';
import { useGet } from '../api/queries';
import type { LabelSettings } from '../api/types';
import { Page } from '../ui/page';
import { Loaded } from '../ui/states';
import { HeaderLimit } from './header-limit';
import { LoggingHeaders } from './logging-headers';
import { RuleList } from './rule-list';

export function LabelsPage(): ReactNode {
  const settings = useGet<LabelSettings>('/v1/labels');
  return (
    <Page
      title="Labels"
      about="Say whose each message in your servers' logs is, and what it was for."
    >
      <Loaded query={settings}>
        {({ rules, trust }) => (
          <>
            <RuleList rules={rules} />
            <HeaderLimit trust={trust} />
          </>
        )}
      </Loaded>
      <LoggingHeaders />
    </Page>
  );
}

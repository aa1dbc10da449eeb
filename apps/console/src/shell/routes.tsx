import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Navigate, Outlet, useMatches, useRouteError, type RouteObject } from 'react-router';
import { AccountPage } from '../account/account-page';
import { AuditPage } from '../audit/audit-page';
import { AddressPage } from '../history/addresses/address-page';
import { DeliverabilityPage } from '../history/deliverability/deliverability-page';
import { MessagePage } from '../history/messages/message-page';
import { MessagesPage } from '../history/messages/messages-page';
import { SearchPage } from '../history/search/search-page';
import { SourcesPage } from '../intake/sources-page';
import { LabelsPage } from '../labels/labels-page';
import { ConversationPage } from '../outreach/conversation-page';
import { IdentitiesPage } from '../outreach/identities-page';
import { IdentityPage } from '../outreach/identity-page';
import { ConnectedPage } from '../outreach/mailboxes/connected-page';
import { PipelinePage } from '../pipeline/pipeline-page';
import { Checking, Doorway } from '../session/doorway';
import { Gate } from '../session/gate';
import { JoinPage } from '../session/join-page';
import { Needs } from '../session/needs';
import { returnFromProvider } from '../session/ways-in';
import { SuppressionsPage } from '../suppressions/suppressions-page';
import { TeamPage } from '../team/team-page';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { EndpointPage } from '../webhooks/endpoint-page';
import { EndpointsPage } from '../webhooks/endpoints-page';
import { SECTIONS, type Section } from './sections';
import { Shell } from './shell';

/** The server gives any other address the status 404, so its list of sections must agree. */
const PAGES: Record<Section, RouteObject[]> = {
  '': [{ index: true, Component: SearchPage }],
  messages: [
    { index: true, Component: MessagesPage },
    { path: ':id', Component: MessagePage },
  ],
  addresses: [
    { index: true, element: <Navigate to="/" replace /> },
    { path: ':address', Component: AddressPage },
  ],
  deliverability: [{ index: true, Component: DeliverabilityPage }],
  suppressions: [{ index: true, Component: SuppressionsPage }],
  webhooks: [
    { index: true, Component: EndpointsPage },
    { path: ':id', Component: EndpointPage },
  ],
  sources: [{ index: true, Component: SourcesPage }],
  labels: [{ index: true, Component: LabelsPage }],
  outreach: [
    { index: true, Component: IdentitiesPage },
    { path: 'connected', Component: ConnectedPage },
    { path: ':handle', Component: IdentityPage },
    { path: ':handle/:id', Component: ConversationPage },
  ],
  pipeline: [{ index: true, Component: PipelinePage }],
  team: [{ index: true, Component: TeamPage }],
  audit: [{ index: true, Component: AuditPage }],
  account: [{ index: true, Component: AccountPage }],
};

export const ROUTES: RouteObject[] = [
  { path: 'join', Component: JoinPage },
  {
    path: 'sign-in',
    loader: returnFromProvider,
    element: null,
    hydrateFallbackElement: <Checking what="sign-in" />,
  },
  {
    Component: Root,
    children: [
      {
        ErrorBoundary: Broken,
        children: [
          ...Object.entries(SECTIONS).map(([section, access]) => ({
            path: section || undefined,
            element: (
              <Needs access={access}>
                <Outlet />
              </Needs>
            ),
            children: PAGES[section as Section],
          })),
          { id: 'unknown', path: '*', Component: Unknown },
        ],
      },
    ],
  },
];

function Root(): ReactNode {
  const isUnknown = useMatches().at(-1)?.id === 'unknown';
  const notFound = (
    <Doorway title="Not found">
      <p>
        There is no page at this address. <Link to="/">Go to the search</Link>
      </p>
    </Doorway>
  );
  return (
    <Gate ifSignedOut={isUnknown ? notFound : undefined}>
      <Shell />
    </Gate>
  );
}

function Unknown(): ReactNode {
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is no page at this address">
        <Link to="/">Go to the search</Link>
      </Empty>
    </Page>
  );
}

function Broken(): ReactNode {
  const error = useRouteError();
  return (
    <Page
      title="This page failed"
      about="That is a fault in the console. Your data is not affected."
    >
      <pre className="words">{error instanceof Error ? error.message : 'No cause is known.'}</pre>
    </Page>
  );
}

import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/content.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { watchForOutage } from './api/outage';
import { queryClient } from './api/queries';
import { takeKeyFromLinks } from './session/credential';
import { ConnectionNotice } from './shell/connection-notice';
import { ROUTES } from './shell/routes';
import { applyTheme, storedTheme } from './shell/theme';

// Before the router is made, so that it never sees an address with a key in it.
takeKeyFromLinks();
applyTheme(storedTheme());
watchForOutage();
const router = createBrowserRouter(ROUTES);

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <ConnectionNotice />
      <RouterProvider router={router} />
    </QueryClientProvider>
  </StrictMode>,
);

import './shell.css';
import {
  Ban,
  BookOpen,
  ChartColumn,
  LogOut,
  Mail,
  MessagesSquare,
  Monitor,
  Moon,
  Plug,
  Search,
  Sun,
  Webhook,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration, useLocation } from 'react-router';
import type { ConsoleSection } from '../api/types';
import { SearchBox } from '../history/search/search-box';
import { GapNotice } from '../pipeline/gaps';
import { forgetKey } from '../session/key-store';
import { useSession } from '../session/session';
import { IconButton } from '../ui/button';
import { Toasts } from '../ui/toasts';
import { applyTheme, storedTheme, THEMES } from './theme';
import logo from './logo.svg';

const LINKS: Record<'' | ConsoleSection, [string, LucideIcon]> = {
  '': ['Search', Search],
  messages: ['Messages', Mail],
  deliverability: ['Deliverability', ChartColumn],
  suppressions: ['Suppressions', Ban],
  webhooks: ['Webhooks', Webhook],
  sources: ['Sources', Plug],
  outreach: ['Outreach', MessagesSquare],
  pipeline: ['Pipeline', Workflow],
};

export function Shell(): ReactNode {
  const { workspace, key } = useSession();
  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  const nav = useRef<HTMLElement>(null);

  useEffect(() => {
    // The link that was followed may be gone, and with it the keyboard's place.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
    nav.current?.querySelector('.active')?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }, [pathname]);

  return (
    <div className="shell">
      <header>
        <button className="skip button" onClick={() => main.current?.focus()}>
          Skip to the content
        </button>
        <Link to="/" className="brand">
          <img src={logo} alt="" width={24} height={24} />
          <span>Mailtrail</span>
        </Link>
        <SearchBox />
        <ThemeButton />
        <IconButton icon={LogOut} label="Sign out" onClick={() => forgetKey()} />
      </header>
      <nav ref={nav} aria-label="Sections">
        {Object.entries(LINKS).map(([section, [label, Icon]]) => (
          <NavLink key={section} to={`/${section}`}>
            <Icon />
            {label}
          </NavLink>
        ))}
        <a href="/docs" target="_blank" rel="noreferrer" className="last">
          <BookOpen />
          API reference
        </a>
        <p title={`Scopes: ${key.scopes.join(', ')}`}>
          <bdi className="clip">{workspace.name}</bdi>
          <span className="muted">Key ending in {key.last_four}</span>
        </p>
      </nav>
      <main ref={main} tabIndex={-1}>
        <GapNotice />
        <Outlet />
      </main>
      <Toasts />
      <ScrollRestoration />
    </div>
  );
}

function ThemeButton(): ReactNode {
  const [theme, setTheme] = useState(storedTheme);
  const next = THEMES[THEMES.indexOf(theme) + 1] ?? THEMES[0];
  return (
    <IconButton
      icon={{ system: Monitor, light: Sun, dark: Moon }[theme]}
      label={`Theme: ${theme}. Change to ${next}`}
      onClick={() => {
        applyTheme(next);
        setTheme(next);
      }}
    />
  );
}

import './shell.css';
import { BookOpen, CircleUser, LogOut, Monitor, Moon, Sun } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import {
  Link,
  NavigationType,
  NavLink,
  Outlet,
  ScrollRestoration,
  useLocation,
  useNavigationType,
} from 'react-router';
import { SearchBox } from '../history/search/search-box';
import { GapNotice } from '../pipeline/gaps';
import { hasAccess } from '../session/needs';
import { useSession } from '../session/session';
import { signOut } from '../session/ways-in';
import { ROLES } from '../team/roles';
import { useAction } from '../ui/action';
import { IconButton } from '../ui/button';
import { Results } from '../ui/results';
import { Toasts } from '../ui/toasts';
import { useKeptPlace } from './keep-place';
import { SECTIONS } from './sections';
import { applyTheme, storedTheme, THEMES } from './theme';
import logo from './logo.svg';

export function Shell(): ReactNode {
  const { workspace, caller } = useSession();
  const { pathname, key: entry } = useLocation();
  const isFollowed = useNavigationType() === NavigationType.Push;
  const main = useRef<HTMLElement>(null);
  const nav = useRef<HTMLElement>(null);
  const lastEntry = useRef(entry);

  const leave = useAction(() => signOut().then(() => undefined), { isOfView: true });
  // Whoever has a key for the whole workspace can make a wider one, and each page says how.
  const seesAll = caller.type === 'key' && caller.subaccount_id === null;

  useKeptPlace();
  useEffect(() => {
    // On the first page, the keyboard starts at the top.
    if (lastEntry.current === entry) return;
    lastEntry.current = entry;
    // The link that was followed may be gone, or stand in the bars, many Tabs from what it opened.
    const focused = document.activeElement;
    if (focused === document.body || (isFollowed && !focused?.closest('main, dialog'))) {
      main.current?.focus({ preventScroll: true });
    }
  }, [entry, isFollowed]);
  useEffect(() => {
    // Sideways only, since on a phone the links scroll away with the page.
    const link = nav.current?.querySelector<HTMLElement>('.active');
    if (link)
      nav.current?.scrollTo({ left: link.offsetLeft - (innerWidth - link.offsetWidth) / 2 });
  }, [pathname]);

  return (
    <div className="shell">
      <header>
        <SkipLink to="main">Skip to the content</SkipLink>
        <Link to="/" className="brand">
          <img src={logo} alt="" width={24} height={24} />
          <span>Mailtrail</span>
        </Link>
        <SearchBox />
        {pathname === '/' && <SkipLink to="main .results">Skip to the results</SkipLink>}
        <ThemeButton />
        {caller.type === 'person' && (
          <Link
            to="/account"
            className="icon-button"
            aria-label="Your account"
            title="Your account"
          >
            <CircleUser />
          </Link>
        )}
        <IconButton icon={LogOut} label="Sign out" onClick={leave.start} />
      </header>
      <nav ref={nav} aria-label="Sections">
        {Object.entries(SECTIONS).map(([section, { link, ...access }]) => {
          if (!link || !(seesAll || hasAccess(caller, access))) return null;
          const [label, Icon] = link;
          return (
            <NavLink key={section} to={`/${section}`}>
              <Icon />
              {label}
            </NavLink>
          );
        })}
        <a href="/docs" target="_blank" rel="noreferrer" className="last">
          <BookOpen />
          API reference
        </a>
        <p>
          <bdi className="clip">{workspace.name}</bdi>
          {caller.subaccount_id !== null && <bdi className="clip">{caller.subaccount_id}</bdi>}
          <span className="muted clip" title={caller.name}>
            {caller.name}
          </span>
          <span className="muted">{caller.role ? ROLES[caller.role].label : 'API key'}</span>
        </p>
      </nav>
      <main ref={main} id="content" tabIndex={-1}>
        <SkipLink to="main [data-row] :is(a, button)">Skip to the list</SkipLink>
        <GapNotice />
        <Outlet />
      </main>
      <Results />
      <Toasts />
      <ScrollRestoration />
    </div>
  );
}

/** `to` selects what takes the focus. The address stays as it is. */
function SkipLink({ to, children }: { to: string; children: string }): ReactNode {
  return (
    <a
      href="#content"
      className="skip button"
      onClick={(event) => {
        event.preventDefault();
        document.querySelector<HTMLElement>(to)?.focus();
      }}
    >
      {children}
    </a>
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

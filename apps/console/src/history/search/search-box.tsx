import './search.css';
import { Search } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { readAgain } from '../../api/queries';
import { onSubmit, textOf } from '../../ui/form-data';
import { searchLink } from './criteria';
import { inTodaysWords } from './earlier-links';
import { shortenPaste } from './shorten-paste';

/** The state of a history entry that the box has made. */
export const TYPED = 'typed';

export function SearchBox(): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const navigate = useNavigate();
  const { pathname, search: query } = useLocation();
  const text =
    pathname === '/' ? (inTodaysWords(new URLSearchParams(query)).params.get('q') ?? '') : '';

  useEffect(() => {
    if (input.current) input.current.value = text;
  }, [text, pathname]);

  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || event.ctrlKey || event.metaKey) return;
      if ((event.target as Element).closest('input, textarea, select, dialog')) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  const search = (form: FormData): void => {
    // A new search starts afresh, since the last one's filters would hide what it finds.
    const link = searchLink({ q: shortenPaste(textOf(form, 'q')) });
    const isSame = link === pathname + query;
    if (isSame) readAgain();
    void navigate(link, { state: TYPED, replace: isSame });
  };

  return (
    <form role="search" className="search-box" onSubmit={onSubmit(search)}>
      <Search />
      <input
        ref={input}
        name="q"
        type="search"
        aria-label="Search for an email"
        aria-keyshortcuts="/"
        placeholder="Paste an address, a subject, a reply or an id"
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
      />
      <kbd aria-hidden>/</kbd>
    </form>
  );
}

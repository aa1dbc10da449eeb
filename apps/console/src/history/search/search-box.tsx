import './search.css';
import { Search } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { withQuery } from '../../api/url';
import { onSubmit, textOf } from '../../ui/form';
import { useUrlState } from '../../ui/url-state';
import { emailIdIn } from './readings';

export function SearchBox(): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const navigate = useNavigate();
  const isOnSearch = useLocation().pathname === '/';
  const [params, change] = useUrlState();
  const text = isOnSearch ? (params.get('q') ?? '') : '';

  useEffect(() => {
    if (input.current) input.current.value = text;
  }, [text]);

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
    const q = textOf(form, 'q');
    const emailId = emailIdIn(q);
    if (emailId) void navigate(`/messages/${emailId}`);
    else if (isOnSearch) change({ q, as: undefined });
    else void navigate(withQuery('/', { q }));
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
        placeholder="Address, domain, subject, Message-ID or queue id"
        maxLength={300}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
      />
      <kbd aria-hidden>/</kbd>
    </form>
  );
}

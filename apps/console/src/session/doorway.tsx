// The pages that are shown before anybody is signed in.
import './doorway.css';
import type { ReactNode } from 'react';
import logo from '../shell/logo.svg';

export function Doorway({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="doorway">
      <title>{title}</title>
      <img src={logo} alt="" width={40} height={40} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}

/** It looks like what index.html shows until the script has come. */
export function Checking({ what }: { what: string }): ReactNode {
  return (
    <div className="starting" role="status">
      <h1>Mailtrail</h1>
      <p>Checking your {what}…</p>
    </div>
  );
}

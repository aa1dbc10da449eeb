import type { ReactNode } from 'react';
import type { Tone } from './badge';

interface NoticeProps {
  tone: Tone;
  role?: 'alert' | 'status';
  children: ReactNode;
}

export function Notice({ tone, role, children }: NoticeProps): ReactNode {
  return (
    <div className={`notice ${tone}`} role={role}>
      {children}
    </div>
  );
}

import type { ReactNode } from 'react';
import { Badge, type Look } from '../../ui/badge';

export function Badges({ looks }: { looks: Look[] }): ReactNode {
  return (
    <span className="badges">
      {looks.map((look) => (
        <Badge key={look[0]} look={look} />
      ))}
    </span>
  );
}

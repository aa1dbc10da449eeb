export const SCOPES = ['read', 'ingest', 'send', 'manage', 'operator'] as const;
export type Scope = (typeof SCOPES)[number];

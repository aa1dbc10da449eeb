/**
 * Whether a delivery `e` went to a server that is no known relay and no provider's SMTP host.
 * `smtpHosts` is the parameter that holds `ANY_SMTP_HOST`.
 */
export function isPastRelays(smtpHosts: string): string {
  return `e.detail -> 'is_to_relay' IS DISTINCT FROM 'true'
    AND coalesce(e.detail ->> 'remote_host', '') !~* ${smtpHosts}
    -- One that has come back from its trace no longer says which server took it.
    AND NOT (e.is_restored AND coalesce(e.detail, '{}') = '{}')`;
}

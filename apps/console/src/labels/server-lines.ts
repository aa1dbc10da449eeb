/** What makes each server log the headers. A test holds these to the manual's, which real servers run. */
export const SERVERS = {
  postfix: {
    name: 'Postfix',
    note: 'Run postfix reload afterwards. Postfix logs 200 bytes of a header, so repeat a header to say more.',
    lines: [
      '# main.cf',
      'header_checks = regexp:/etc/postfix/header_checks',
      'nested_header_checks =',
      '# header_checks',
      '/^(Subject|From|X-Mailtrail-[^:]*|X-SES-MESSAGE-TAGS|X-SMTPAPI|X-PM-Tag|X-PM-Metadata-[^:]*|X-Mailgun-Tag|X-Mailgun-Variables|X-MSYS-API):/ INFO',
    ],
  },
  exim: {
    name: 'Exim',
    note: 'These ACLs write each header to the main log.',
    lines: [
      '# First in the ACLs that acl_smtp_data and acl_not_smtp name',
      'warn acl = log_headers',
      '# After "begin acl"',
      'log_headers:',
      '  accept condition = ${if forall{<\\n ${sg{$message_headers_raw}{\\N\\n(?=[ \\t])\\N}{}}}{acl{{log_header}{$item}}}}',
      'log_header:',
      '  warn condition = ${if match{$acl_arg1}{\\N(?i)^(From|X-Mailtrail-[^:]*|X-SES-MESSAGE-TAGS|X-SMTPAPI|X-PM-Tag|X-PM-Metadata-[^:]*|X-Mailgun-Tag|X-Mailgun-Variables|X-MSYS-API):\\N}}',
      '       logwrite = header ${length_7000:${escape:${quote:$acl_arg1}}}',
      '  accept',
    ],
  },
  sendmail: {
    name: 'Sendmail',
    note: 'These go in sendmail.mc. In the lines that start with R, a tab separates the two sides.',
    lines: [
      'LOCAL_CONFIG',
      'Klogline syslog',
      'Klabelheader regex -a@LOG ^(From|X-Mailtrail-.*|X-SES-MESSAGE-TAGS|X-SMTPAPI|X-PM-Tag|X-PM-Metadata-.*|X-Mailgun-Tag|X-Mailgun-Variables|X-MSYS-API)$',
      'H*: $>+LogHeader',
      'LOCAL_RULESETS',
      'SLogHeader',
      'R$*\t$: $(labelheader $&{hdr_name} $: $)',
      'R$@\t$@ OK',
      'R$*\t$: $(logline header $&{hdr_name} : $&{hdrlen} : $&{currHeader} $)',
      'R$*\t$: $&{auth_authen}',
      'R$+\t$: $(logline login : $1 $)',
      'R$*\t$@ OK',
    ],
  },
  kumomta: {
    name: 'KumoMTA',
    note: "Add any provider's header that your applications write.",
    lines: [
      '-- In kumo.configure_local_logs',
      "headers = { 'Subject', 'From', 'Message-ID', 'X-Mailtrail-Tags', 'X-Mailtrail-Metadata', 'X-Mailtrail-Category', 'X-Mailtrail-Subaccount' },",
      "meta = { 'tenant', 'campaign', 'received_from', 'authn_id' },",
    ],
  },
  powermta: {
    name: 'PowerMTA',
    note: "These go in the acct-file section. Add any provider's header that your applications write.",
    lines: [
      'record-fields r *, header_Message-Id, header_Subject, header_From, header_X-Mailtrail-Tags, header_X-Mailtrail-Metadata, header_X-Mailtrail-Category, header_X-Mailtrail-Subaccount',
      'record-fields d *, header_Message-Id, header_Subject, header_From, header_X-Mailtrail-Tags, header_X-Mailtrail-Metadata, header_X-Mailtrail-Category, header_X-Mailtrail-Subaccount',
      'record-fields t *, header_Message-Id, header_Subject, header_From, header_X-Mailtrail-Tags, header_X-Mailtrail-Metadata, header_X-Mailtrail-Category, header_X-Mailtrail-Subaccount',
      'record-fields b *, header_Message-Id, header_Subject, header_From, header_X-Mailtrail-Tags, header_X-Mailtrail-Metadata, header_X-Mailtrail-Category, header_X-Mailtrail-Subaccount',
    ],
  },
};

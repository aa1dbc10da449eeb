export * from './egress/address-guard';
export * from './egress/is-permitted';
export * from './smtp/compose-mail';
export * from './smtp/read-failure';
export * from './smtp/smtp-client';

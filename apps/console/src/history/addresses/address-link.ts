import { path } from '../../api/url';

export const addressLink = (address: string): string => path`/addresses/${address}`;

import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  paginate,
  readStretch,
  type Conditions,
  type Page,
  type PageRequest,
  type SortedRows,
  type Sql,
  type Stretch,
} from '@mailtrail/database';
import {
  addressKey,
  cleanPaste,
  domainOf,
  uuidOf,
  type Category,
  type Reach,
  type SuppressionReason,
} from '@mailtrail/events';
import type { Entry } from './entry';
import {
  asSeenBy,
  toSuppression,
  type BlockingRecord,
  type ScopeType,
  type Suppression,
  type SuppressionRow,
} from './suppression';

const SCAN_BATCH = 1000;
const ORDER = 'email, reason, subaccount_id';
const IS_OWN = '$? IN (subaccount_id, source_subaccount_id)';

export interface SuppressionFilter {
  /** The start of an address. */
  email?: string;
  /** An address as people paste it, a part of one, or a domain. */
  q?: string;
  /** A whole address, whose own records and whose domain's are wanted. */
  covering?: string;
  reason?: SuppressionReason;
  scope?: ScopeType;
  /** The records that hold for it alone, and those that its mail caused. */
  subaccount_id?: string;
}

export interface AddressCheck<Blocking = Suppression> {
  /** As it was given. */
  email: string;
  blocked: boolean;
  /** The records that block it: the address's own, then its domain's. */
  suppressions: Blocking[];
}

export interface Standing {
  blocked: Record<Category, boolean>;
  /** All the records that cover an address: its own, then its domain's. */
  suppressions: BlockingRecord[];
}

/** Mail that is about to be sent. */
export interface Mailing {
  emails: string[];
  category: Category;
  subaccount_id?: string;
}

/**
 * Reads a workspace's suppression list. An expired record is gone at once, swept up or not. A subaccount
 * reaches the records that hold for it alone, and those that its mail caused.
 */
@Injectable()
export class SuppressionList {
  constructor(private readonly database: Database) {}

  page(reach: Reach, request: SuppressionFilter & PageRequest): Promise<Page<Suppression>> {
    const list = { ...newestFirst(reach, request), toItem: toSuppression };
    return paginate(this.database, list, request);
  }

  /** A stretch of the records that hold for all mail, for another that includes it. Its key is a record's UUID. */
  async stretch(
    workspaceId: string,
    filter: SuppressionFilter,
    stretch: Stretch,
  ): Promise<Suppression[]> {
    const rows = await readStretch<SuppressionRow>(
      this.database,
      newestFirst({ workspaceId }, { ...filter, scope: 'workspace' }),
      stretch,
    );
    return rows.map(toSuppression);
  }

  async get(reach: Reach, id: string): Promise<Suppression | undefined> {
    const [found] = await this.select(inForce(reach).and('id = $?', uuidOf(id)));
    return found;
  }

  async find(workspaceId: string, entry: Entry): Promise<Suppression | undefined> {
    const { email, reason, subaccount_id = '' } = entry;
    const [found] = await this.select(
      inForce({ workspaceId }, { reason })
        .and('email = $?', addressKey(email))
        .and('subaccount_id = $?', subaccount_id),
    );
    return found;
  }

  /** Whether any record within reach holds for one subaccount alone. */
  async hasScoped({ workspaceId, subaccountId }: Reach, sql: Sql): Promise<boolean> {
    const { text, parameters } = inWorkspace(workspaceId).and('subaccount_id = $?', subaccountId);
    const query = `SELECT FROM subaccount_suppressions WHERE ${text} LIMIT 1`;
    return (await sql.query(query, parameters)).length > 0;
  }

  /** Whether mail of a category, and of a subaccount or of none, may go to each address, in the order given. */
  check(
    workspaceId: string,
    emails: string[],
    category: Category,
    subaccount_id?: string,
  ): Promise<AddressCheck[]> {
    return this.checkAs(workspaceId, { emails, category, subaccount_id }, toSuppression);
  }

  /** The same for a caller, who if limited to a subaccount asks about that one's mail. */
  checkFor(
    { workspaceId, subaccountId }: Reach,
    mailing: Mailing,
  ): Promise<AddressCheck<BlockingRecord>[]> {
    const own = { ...mailing, subaccount_id: subaccountId ?? mailing.subaccount_id };
    return this.checkAs(workspaceId, own, (row) => asSeenBy(subaccountId, row));
  }

  /** Which of a caller's mail may go to an address, and why. A workspace also sees its subaccounts' records. */
  async standingOf({ workspaceId, subaccountId }: Reach, address: string): Promise<Standing> {
    const targets = targetsOf(address);
    const rows = await this.rows(
      inForce({ workspaceId })
        .and('email = ANY ($?)', targets)
        .and(`subaccount_id IN ('', $?)`, subaccountId),
    );
    const blocking = rows.filter((row) => ['', subaccountId].includes(row.subaccount_id));
    const transactional = blocking.some(({ applies_to }) => applies_to === 'all');
    return {
      blocked: { transactional, marketing: blocking.length > 0 },
      suppressions: targets
        .flatMap((target) => rows.filter(({ email }) => email === target))
        .map((row) => asSeenBy(subaccountId, row)),
    };
  }

  /** The whole list by address, in batches. A slow reader holds no connection. */
  async *scan(reach: Reach, filter: SuppressionFilter): AsyncGenerator<Suppression[]> {
    let last: SuppressionRow | undefined;
    do {
      const after = inForce(reach, filter)
        // The first lets the index of either table find the place.
        .and('(email, reason) >= ($?, $?)', last?.email, last?.reason)
        .and(`(${ORDER}) > ($?, $?, $?)`, last?.email, last?.reason, last?.subaccount_id);
      const batch = await this.rows(after, SCAN_BATCH);
      yield batch.map(toSuppression);
      last = batch[SCAN_BATCH - 1];
    } while (last);
  }

  private async checkAs<Blocking>(
    workspaceId: string,
    { emails, category, subaccount_id = '' }: Mailing,
    show: (row: SuppressionRow) => Blocking,
  ): Promise<AddressCheck<Blocking>[]> {
    const found = await this.rows(
      inForce({ workspaceId })
        .and('email = ANY ($?)', emails.flatMap(targetsOf))
        .and(`subaccount_id IN ('', $?)`, subaccount_id)
        .and('applies_to = $?', category === 'transactional' ? 'all' : undefined),
    );
    const byTarget = new Map<string, Blocking[]>();
    for (const row of found)
      byTarget.set(row.email, [...(byTarget.get(row.email) ?? []), show(row)]);
    return emails.map((email) => {
      const suppressions = targetsOf(email).flatMap((target) => byTarget.get(target) ?? []);
      return { email, blocked: suppressions.length > 0, suppressions };
    });
  }

  private async select(where: Conditions): Promise<Suppression[]> {
    return (await this.rows(where)).map(toSuppression);
  }

  private rows(where: Conditions, limit?: number): Promise<SuppressionRow[]> {
    return this.database.query(
      `SELECT * FROM suppressions WHERE ${where.text} ORDER BY ${ORDER} LIMIT ${limit ?? 'ALL'}`,
      where.parameters,
    );
  }
}

function newestFirst(reach: Reach, filter: SuppressionFilter): SortedRows {
  return {
    table: 'suppressions',
    where: inForce(reach, filter),
    orderBy: ['id'],
    direction: 'DESC',
  };
}

function inForce({ workspaceId, subaccountId }: Reach, filter: SuppressionFilter = {}): Conditions {
  const { email, q, covering, reason, scope, subaccount_id } = filter;
  return inWorkspace(workspaceId)
    .and(IS_OWN, subaccountId)
    .and(IS_OWN, subaccount_id)
    .and(`(subaccount_id = '') = $?`, scope && scope === 'workspace')
    .and('expires_at IS NULL OR expires_at > now()')
    .and('starts_with(email, $?)', email && addressKey(email))
    .and(...soughtIn(q))
    .and('email = ANY ($?)', covering && targetsOf(covering))
    .and('reason = $?', reason);
}

/** Any part of an address, and the domain's record that would cover it. */
function soughtIn(paste?: string): [clause: string, ...values: unknown[]] {
  if (paste === undefined) return ['true'];
  const text = addressKey(cleanPaste(paste) || paste);
  // The records of longer addresses would be mistaken for this one's.
  const found = /^[^@]+@[^@]+\./.test(text) ? 'starts_with(email, $?)' : 'strpos(email, $?) > 0';
  return [`${found} OR email = $?`, text, `@${domainOf(`@${text}`)}`];
}

/** The entries that can cover an address: its own, and its domain's. */
export function targetsOf(address: string): string[] {
  return [...new Set([addressKey(address), `@${domainOf(address)}`])];
}

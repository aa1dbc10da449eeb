import { CATEGORIES, idPattern, InputError, type Category } from '@mailtrail/events';

const WORKSPACE_ID = idPattern('ws');
const SUBACCOUNT = /^subaccount=\P{Cc}{1,254}$/u;

export interface Context {
  /** The default workspace, if there is none. */
  workspaceId?: string;
  category: Category;
  subaccountId?: string;
}

/**
 * Reads Postfix's `policy_context`: any of a workspace id, a category and `subaccount=ID`, with colons between.
 * Mail of an unknown kind counts as transactional, so that an unsubscribe stops no password reset.
 */
export function parseContext(text = ''): Context {
  const context: Context = { category: 'transactional' };
  for (const part of text.split(':').filter(Boolean)) {
    const category = CATEGORIES.find((name) => name === part);
    if (category) context.category = category;
    else if (WORKSPACE_ID.test(part)) context.workspaceId = part;
    else if (SUBACCOUNT.test(part)) context.subaccountId = part.replace('subaccount=', '');
    else {
      const shown = JSON.stringify(part.slice(0, 100));
      throw new InputError(
        `policy_context ${shown} is not a workspace id, "marketing", "transactional" or "subaccount=ID"`,
      );
    }
  }
  return context;
}

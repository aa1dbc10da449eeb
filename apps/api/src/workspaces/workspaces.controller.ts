import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { People, personAddressSchema } from '@mailtrail/people';
import {
  PERMISSIONS,
  Workspaces,
  workspaceNameSchema,
  type Workspace,
} from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { demand } from '../access/access-guard';
import { WholeCaller, type Caller } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { invalid } from '../http/api-error';
import { PublicUrl } from '../http/public-url';
import { invitedPersonSchema, withLink } from '../people/people.dto';
import { GivesAccess } from './idempotency/gives-access';

const listed = z.object({ id: z.string(), name: z.string(), created_at: z.iso.datetime() });

class WorkspaceCreation extends createZodDto(
  z.strictObject({
    name: workspaceNameSchema,
    admin_email: personAddressSchema
      .optional()
      .describe('Whom to invite as its admin. By default, the person who calls becomes that.'),
  }),
) {}
export class CreatedWorkspace extends createZodDto(
  listed.extend({ admin: invitedPersonSchema.optional() }),
) {}
export class WorkspaceList extends createZodDto(z.object({ data: z.array(listed) })) {}

/** The workspaces of the whole server. To see their names gives no way into them. */
@Controller('v1/workspaces')
export class WorkspacesController {
  constructor(
    private readonly workspaces: Workspaces,
    private readonly people: People,
    private readonly publicUrl: PublicUrl,
  ) {}

  @Get()
  @Operation('operator', 'List all workspaces, oldest first')
  @ApiOkResponse({ type: WorkspaceList })
  async list(): Promise<WorkspaceList> {
    return { data: (await this.workspaces.list()).map(outline) };
  }

  @Post()
  @GivesAccess()
  @Operation('operator', 'Create a workspace with its first admin. It also takes `manage`')
  @ApiCreatedResponse({ type: CreatedWorkspace })
  async create(
    @WholeCaller() caller: Caller,
    @Body() { name, admin_email: email }: WorkspaceCreation,
    @Audit() audit: Auditor,
  ): Promise<CreatedWorkspace> {
    demand(caller, 'administer');
    if (!email && caller.key)
      throw invalid({ param: 'admin_email', message: 'a key must name the first admin' });
    const workspace = outline(await this.workspaces.create(name));
    await audit({ action: 'workspace.created', subject: name, subject_id: workspace.id });
    const founder = { ...caller, workspaceId: workspace.id, permissions: PERMISSIONS };
    if (!email) {
      await this.people.addFounder(founder);
      return workspace;
    }
    const admin = { email, name: '', role: 'admin', subaccount_id: null } as const;
    const invited = await this.people.invite(founder, admin);
    return { ...workspace, admin: withLink(invited, this.publicUrl.base) };
  }
}

function outline({ id, name, created_at }: Workspace): z.output<typeof listed> {
  return { id, name, created_at };
}

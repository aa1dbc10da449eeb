import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { People } from '@mailtrail/people';
import { limitOf, WhoCalls, type Caller } from '../access/caller';
import { Operation } from '../access/operation';
import { PublicUrl } from '../http/public-url';
import { IdParam } from '../http/validation';
import { GivesAccess } from '../workspaces/idempotency/gives-access';
import {
  InvitedPerson,
  PeoplePage,
  PeopleQuery,
  Person,
  PersonCreation,
  PersonUpdate,
  withLink,
} from './people.dto';

@Controller('v1/people')
export class PeopleController {
  constructor(
    private readonly people: People,
    private readonly publicUrl: PublicUrl,
  ) {}

  @Post()
  @GivesAccess()
  @Operation('administer', 'Invite a person')
  @ApiCreatedResponse({ type: InvitedPerson })
  async invite(@WhoCalls() caller: Caller, @Body() body: PersonCreation): Promise<InvitedPerson> {
    const person = Object.assign(body, { subaccount_id: limitOf(body, caller) });
    return withLink(await this.people.invite(caller, person), this.publicUrl.base);
  }

  @Get()
  @Operation('administer', 'List people, by address')
  @ApiOkResponse({ type: PeoplePage })
  list(@WhoCalls() caller: Caller, @Query() query: PeopleQuery): Promise<PeoplePage> {
    return this.people.page(caller, query);
  }

  @Patch(':id')
  @Operation('administer', "Change a person's role or subaccount")
  @ApiOkResponse({ type: Person })
  update(
    @WhoCalls() caller: Caller,
    @IdParam('per', 'person') id: string,
    @Body() body: PersonUpdate,
  ): Promise<Person> {
    return this.people.update(caller, id, body);
  }

  @Post(':id/invitation')
  @HttpCode(200)
  @GivesAccess()
  @Operation('administer', 'Make a new link, with which a person sets a password')
  @ApiOkResponse({ type: InvitedPerson })
  async inviteAgain(
    @WhoCalls() caller: Caller,
    @IdParam('per', 'person') id: string,
  ): Promise<InvitedPerson> {
    return withLink(await this.people.inviteAgain(caller, id), this.publicUrl.base);
  }

  @Delete(':id/sessions')
  @HttpCode(204)
  @Operation('administer', 'Sign a person out of this workspace, in all browsers')
  @ApiNoContentResponse()
  signOut(@WhoCalls() caller: Caller, @IdParam('per', 'person') id: string): Promise<void> {
    return this.people.signOut(caller, id);
  }

  @Delete(':id')
  @HttpCode(204)
  @Operation('administer', 'Remove a person from this workspace')
  @ApiNoContentResponse()
  remove(@WhoCalls() caller: Caller, @IdParam('per', 'person') id: string): Promise<void> {
    return this.people.remove(caller, id);
  }
}

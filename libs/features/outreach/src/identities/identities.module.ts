import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventStream } from './event-stream';
import { Identities } from './identities';
import { IdentityEntity } from './identity.entity';

@Module({
  imports: [TypeOrmModule.forFeature([IdentityEntity])],
  providers: [Identities, EventStream],
  exports: [Identities, EventStream],
})
export class IdentitiesModule {}

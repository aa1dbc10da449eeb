import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApiKeyEntity } from './api-key.entity';
import { ApiKeys } from './api-keys';
import { WorkspaceEntity } from './workspace.entity';
import { Workspaces } from './workspaces';

@Module({
  imports: [TypeOrmModule.forFeature([WorkspaceEntity, ApiKeyEntity])],
  providers: [Workspaces, ApiKeys],
  exports: [Workspaces, ApiKeys],
})
export class WorkspacesModule {}

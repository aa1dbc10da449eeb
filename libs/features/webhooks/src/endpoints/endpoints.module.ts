import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EndpointEntity } from './endpoint.entity';
import { Endpoints } from './endpoints';
import { SigningSecrets } from './signing-secrets';

@Module({
  imports: [TypeOrmModule.forFeature([EndpointEntity])],
  providers: [Endpoints, SigningSecrets],
  exports: [Endpoints, SigningSecrets],
})
export class EndpointsModule {}

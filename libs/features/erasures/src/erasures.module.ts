import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ErasureEntity } from './erasure.entity';
import { Erasures } from './erasures';

@Module({
  imports: [TypeOrmModule.forFeature([ErasureEntity])],
  providers: [Erasures],
  exports: [Erasures],
})
export class ErasuresModule {}

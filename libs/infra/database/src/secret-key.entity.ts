import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Its one row tells which secret key the database was set up with. */
@Entity('secret_key')
export class SecretKeyEntity {
  @PrimaryColumn('boolean', { default: true })
  is_only_row!: boolean;

  @Column('bytea')
  fingerprint!: Buffer;
}

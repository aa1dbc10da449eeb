import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { FORMAT_FACTS, FORMAT_NAMES } from '@mailtrail/events';
import { proofFor } from '@mailtrail/sources';
import { Operation } from '../../access/operation';
import { SourceFormats } from './sources.dto';

@Controller('v1/source-formats')
export class SourceFormatsController {
  @Get()
  @Operation('read', 'List the formats that a source can have, and how their calls are verified')
  @ApiOkResponse({ type: SourceFormats })
  list(): SourceFormats {
    return {
      data: FORMAT_NAMES.map((format) => {
        const { title, smtpHost } = FORMAT_FACTS[format];
        const { name, wording, generate, toleranceSeconds } = proofFor(format);
        return {
          format,
          title,
          is_provider: smtpHost !== undefined,
          verification: name,
          verification_title: wording.title,
          secret_title: wording.secret,
          secret_hint: wording.hint,
          generates_secret: generate !== undefined,
          default_tolerance_seconds: toleranceSeconds ?? null,
        };
      }),
    };
  }
}

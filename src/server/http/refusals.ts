// Every refusal is `{statusCode, message}`, and its message names the cause.
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, HttpStatus, Logger } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';

import { TooManyRequests } from '../../access/access';
import { InputError } from '../../engine/errors';
import { codeOf, reasonOf } from '../../runtime/reason';
import { CutOff } from '../../studies/pool/lane';

export const refusalSchema = z.object({ statusCode: z.int(), message: z.string() });

export type Refusal = z.infer<typeof refusalSchema>;

/** Node's codes for a lost connection, and PostgreSQL's classes for one and for a server that is stopping. */
const DATABASE_AWAY = /^(ECONN|ETIMEDOUT|EPIPE|08|57P)/;

function refusalOf(error: unknown): Refusal {
  if (error instanceof HttpException) return { statusCode: error.getStatus(), message: error.message };
  if (error instanceof InputError) return { statusCode: HttpStatus.BAD_REQUEST, message: error.message };
  if (error instanceof CutOff) return { statusCode: HttpStatus.GATEWAY_TIMEOUT, message: error.message };
  if (DATABASE_AWAY.test(String(codeOf(error)))) {
    return { statusCode: HttpStatus.SERVICE_UNAVAILABLE, message: `the database is away: ${reasonOf(error)}` };
  }
  new Logger('http').error(error instanceof Error ? error.stack : reasonOf(error));
  return { statusCode: HttpStatus.INTERNAL_SERVER_ERROR, message: `Tieline failed: ${reasonOf(error)}` };
}

@Catch()
export class Refusals implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    if (response.destroyed || response.headersSent) {
      response.destroy();
      return;
    }
    const refusal = refusalOf(error);
    if (error instanceof TooManyRequests) response.setHeader('retry-after', error.retryAfterS);
    if (refusal.statusCode === 401) response.setHeader('www-authenticate', 'Bearer');
    response.status(refusal.statusCode).json(refusal);
  }
}

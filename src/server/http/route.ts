// The decorators of the API. One schema both checks a request and describes it in OpenAPI.
import {
  applyDecorators,
  Controller,
  createParamDecorator,
  HttpCode,
  RequestMapping,
  RequestMethod,
  SetMetadata,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { ApiBearerAuth, ApiBody, ApiOperation, ApiParam, ApiQuery, ApiResponse, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';

import { PERMISSIONS } from '../../access/roles';
import { InputError } from '../../engine/errors';
import { schemaFaults } from '../../formats/schema-faults';
import { Gate } from './gate';
import { Refusals, refusalSchema } from './refusals';
import { type ApiRequest, requestOf, ROUTE_RULES, type RouteRules } from './route-rules';

const FAULTS_SHOWN = 10;

export function openApiSchema(schema: z.ZodType, io: 'input' | 'output'): object {
  return z.toJSONSchema(schema, { target: 'openapi-3.0', io, unrepresentable: 'any' });
}

/** A controller of the API. Its routes' paths start from `/api/v1`. */
export function Api(topic: string): ClassDecorator {
  const refusal = { description: 'A refusal.', schema: openApiSchema(refusalSchema, 'output') };
  return applyDecorators(
    Controller('api/v1'),
    UseGuards(Gate),
    UseFilters(Refusals),
    ApiTags(topic),
    ApiResponse({ status: 'default', ...refusal }),
  );
}

interface RouteOptions extends RouteRules {
  summary: string;
  /** Left out, the answer is empty. */
  answers?: z.ZodType;
  status?: number;
  /** Of the answer. Left out, JSON. */
  mediaType?: string;
}

/** For example `@Route('POST alarms/:id/shelve', {...})`. */
export function Route(line: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} ${string}`, options: RouteOptions) {
  const [method, path] = line.split(' ') as [keyof typeof RequestMethod, string];
  const { summary, permission, answers, status = answers ? 200 : 204, mediaType = 'application/json' } = options;
  const content = answers && { [mediaType]: { schema: openApiSchema(answers, 'output') } };
  const description = permission === 'anyone' ? 'Needs no token.' : `Least role: ${PERMISSIONS[permission]}.`;
  return applyDecorators(
    RequestMapping({ method: RequestMethod[method], path }),
    SetMetadata(ROUTE_RULES, options),
    HttpCode(status),
    ApiOperation({ summary, description }),
    ApiResponse({ status, description: summary, content }),
    ...(permission === 'anyone' ? [] : [ApiBearerAuth()]),
  );
}

function checked(schema: z.ZodType, value: unknown): unknown {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = schemaFaults(parsed.error.issues.slice(0, FAULTS_SHOWN), value);
  throw new InputError(faults.map(({ reason }) => reason.replace(/^the document/, 'the request')).join('\n'));
}

function parameter(read: (request: ApiRequest) => unknown, documents: MethodDecorator[] = []): ParameterDecorator {
  return (target, key = '', index) => {
    createParamDecorator((_, context) => read(requestOf(context)))()(target, key, index);
    for (const document of documents) document(target, key, Object.getOwnPropertyDescriptor(target, key) ?? {});
  };
}

/** The body. */
export function Input(schema: z.ZodType): ParameterDecorator {
  const document = ApiBody({ schema: openApiSchema(schema, 'input'), required: !schema.safeParse({}).success });
  return parameter(({ body }) => checked(schema, body ?? {}), [document]);
}

/** The query. */
export function Filter(schema: z.ZodObject<Record<string, z.ZodType>>): ParameterDecorator {
  const documents = Object.entries(schema.shape).map(([name, field]) => {
    const required = !field.safeParse(undefined).success;
    return ApiQuery({ name, required, description: field.description, schema: openApiSchema(field, 'input') });
  });
  return parameter(({ query }) => checked(schema, { ...query }), documents);
}

/** A part of the path. */
export function Part(name: string, schema: z.ZodType = z.string()): ParameterDecorator {
  const named = z.object({ [name]: schema });
  const read = ({ params }: ApiRequest) => (checked(named, { ...params }) as Record<string, unknown>)[name];
  return parameter(read, [ApiParam({ name, schema: openApiSchema(schema, 'input') })]);
}

/** Whose token it is. */
export const Caller = (): ParameterDecorator => parameter(({ identity }) => identity);

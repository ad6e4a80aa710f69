import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import formats from 'ajv-formats';
import type { LoggedRequest } from '../support/github/faults.js';
import type { HookEvent } from '../support/github/hooks.js';
import { toJson } from '../support/github/server.js';

interface Body {
  $ref?: string;
  content?: Record<string, { schema?: object }>;
}

interface Parameter {
  $ref?: string;
  name: string;
  in: string;
  schema: object;
}

interface Operation {
  parameters?: Parameter[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

type Operations = Record<string, Record<string, Operation>>;

/** A slip in the description, which has an installation's account be a user and an enterprise at once. */
const USER_AND_ENTERPRISE = /"allOf"(?=:[^\]]*\/simple-user"[^\]]*\/enterprise")/g;

/** OpenAPI 3.0 says `nullable` where JSON Schema allows the type null. */
function asJsonSchema(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || !('nullable' in value) || typeof value.nullable !== 'boolean')
    return value;
  const { nullable, ...schema } = value;
  return nullable ? { if: { type: 'null' }, else: schema } : schema;
}

/** GitHub's own description of its API. Each check returns what departs from it. */
export class Description {
  private readonly document: { paths: Operations; 'x-webhooks': Operations; components: object };
  private readonly options = { strict: false, allErrors: true, validateSchema: false, logger: false } as const;
  private readonly bodies = formats.default(new Ajv(this.options));
  private readonly queries = formats.default(new Ajv({ ...this.options, coerceTypes: true }));

  constructor(name: string) {
    const file = new URL(`node_modules/@octokit/openapi/generated/${name}.json`, import.meta.url);
    const text = readFileSync(file, 'utf8')
      .replaceAll('"#/components/', '"github#/components/')
      .replace(USER_AND_ENTERPRISE, '"anyOf"');
    this.document = JSON.parse(text, asJsonSchema);
    // An App commits as `name[bot]@…`, which is no e-mail address to Ajv.
    this.bodies.addFormat('email', /^\S+@\S+$/);
    for (const ajv of [this.bodies, this.queries]) ajv.addSchema({ components: this.document.components }, 'github');
  }

  checkRequest({ route, method, path, url, body }: LoggedRequest): string[] {
    const operation = this.operation(route);
    if (!operation) return [`${method} ${path}: no such operation`];
    const parameters = (operation.parameters ?? []).map((one) => this.resolve(one)).filter((one) => one.in === 'query');
    const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
    const query = Object.fromEntries(new URL(url).searchParams);
    const schema = operation.requestBody?.content?.['application/json']?.schema;
    // GitHub ignores a field that it does not know, so a misspelt one would pass unnoticed.
    const known = schema && 'properties' in schema ? { ...schema, additionalProperties: false } : schema;
    return [
      ...validate(this.queries, `${route} query`, { properties, additionalProperties: false }, query),
      ...(body === undefined ? [] : validate(this.bodies, `${route} body`, known ?? false, body)),
    ];
  }

  checkAnswer({ route, status, response }: LoggedRequest): string[] {
    const described = this.operation(route)?.responses[status];
    // The description leaves out many of the refusals that GitHub gives.
    if (!described) return status < 400 ? [`${route}: no answer has the status ${status}`] : [];
    const schema = this.resolve(described).content?.['application/json']?.schema;
    return schema ? validate(this.bodies, `${route} ${status}`, schema, JSON.parse(toJson(response ?? null))) : [];
  }

  checkWebhook({ event, payload }: HookEvent): string[] {
    const name = [event, payload.action].filter(Boolean).join('-').replaceAll('_', '-');
    const schema = this.document['x-webhooks'][name]?.post?.requestBody?.content?.['application/json']?.schema;
    return schema ? validate(this.bodies, name, schema, JSON.parse(toJson(payload))) : [`${name}: no such webhook`];
  }

  private operation(route = ''): Operation | undefined {
    const [method = '', path = ''] = route.split(' ');
    return this.document.paths[path]?.[method.toLowerCase()];
  }

  private resolve<T extends { $ref?: string }>(part: T): T {
    const steps = part.$ref?.split('/').slice(1);
    return steps ? steps.reduce((parent, step) => Object(parent)[step], this.document as unknown as T) : part;
  }
}

function validate(ajv: Ajv, what: string, schema: object | false, value: unknown): string[] {
  if (ajv.validate(schema, value)) return [];
  return (ajv.errors ?? [])
    .filter(({ keyword }) => keyword !== 'if')
    .map(({ instancePath, message, params }) =>
      [`${what}:`, instancePath.replace(/\/\d+/g, ''), message, params.additionalProperty].filter(Boolean).join(' '),
    );
}

import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Octokit } from '@octokit/rest';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PROJECT_DIR } from '../support/build.js';
import { makeTempDir } from '../support/git-fixture.js';
import type { LoggedRequest } from '../support/github/faults.js';
import type { Delivery } from '../support/github/hooks.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { startService } from '../support/service.js';
import { Description } from './description.js';
import { tour } from './tour.js';

const dir = makeTempDir();
let requests: LoggedRequest[];
let deliveries: Delivery[];

const distinct = (problems: string[]): string[] => [...new Set(problems)].sort();

beforeAll(async () => {
  const service = await startService({ upstream: createSampleKit(join(dir, 'kits')).upstream });
  const overrides = { '.github/upgrade-kit.yml': 'labels: [upgrade]\nreviewers: [owner]\n' };
  await tour(service, createSampleApp(join(dir, 'app'), { overrides }).dir).finally(() => service.stop());
  requests = service.github.requests.filter(({ kind, url }) => kind === 'api' && url.includes('/api/v3/'));
  deliveries = service.github.hooks.deliveries;
});

afterAll(() => rmSync(dir, { recursive: true, force: true }));

test('the tour makes every call that the source names', () => {
  const files = ['src', 'jobs'].flatMap((top) =>
    readdirSync(join(PROJECT_DIR, top), { recursive: true, encoding: 'utf8' }).map((path) =>
      join(PROJECT_DIR, top, path),
    ),
  );
  const source = files
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(path, 'utf8'))
    .join('\n');
  const { rest } = new Octokit();
  const named = [...source.matchAll(/octokit\.(\w+)\s*\.(\w+)/g)].flatMap(([, scope = '', name = '']) => {
    const defaults = Object(rest)[scope]?.[name]?.endpoint.DEFAULTS;
    return defaults ? [`${defaults.method} ${defaults.url}`] : [];
  });
  expect(named.length).toBeGreaterThan(15);
  expect(distinct(named).filter((route) => !requests.some((request) => request.route === route))).toEqual([]);
});

describe.for(['api.github.com', 'ghes-3.19'])('the description of %s', (name) => {
  let description: Description;
  beforeAll(() => {
    description = new Description(name);
  });

  test('fits every request of ours', () => {
    expect(distinct(requests.flatMap((request) => description.checkRequest(request)))).toEqual([]);
  });

  test("fits every one of the stand-in's answers", () => {
    expect(distinct(requests.flatMap((request) => description.checkAnswer(request)))).toEqual([]);
  });

  test("fits every one of the stand-in's webhooks", () => {
    expect(distinct(deliveries.flatMap((delivery) => description.checkWebhook(delivery)))).toEqual([]);
  });

  test('does not fit a misspelt field, a wrong value or an answer that lacks something', () => {
    const opening = requests.find(({ route }) => route === 'POST /repos/{owner}/{repo}/pulls') as LoggedRequest;
    const body = { ...Object(opening.body), isDraft: true, title: 7 };
    const response = { ...Object(opening.response), head: undefined };
    expect(description.checkRequest({ ...opening, body, url: `${opening.url}?sort=old` })).toHaveLength(3);
    expect(description.checkAnswer({ ...opening, response })).toEqual([expect.stringContaining("property 'head'")]);
  });
});

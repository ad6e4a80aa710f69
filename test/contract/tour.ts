import { Octokit } from '@octokit/rest';
import type { Post } from '../support/github/records.js';
import type { TestService } from '../support/service.js';

function last<T extends Post>(posts: T[]): T {
  const post = posts.findLast(({ user }) => user.type === 'Bot');
  if (!post) throw new Error('The App has written nothing.');
  return post;
}

/** Leads the App through its whole life in one repository, so that it makes each kind of call. */
export async function tour(service: TestService, app: string): Promise<void> {
  const { github } = service;
  github.world.manifestCodes.set('code', github.world.manifest);
  const { url } = github.hooks;
  await new Octokit({ baseUrl: github.world.api }).apps.createFromManifest({ code: 'code' });
  github.hooks.url = null;
  const repository = github.createRepository({ from: app, announce: true });
  await github.hooks.idle();
  github.hooks.url = url;
  await service.catchUp();

  const [owner, ci] = [github.person(repository), github.ci(repository)];
  const issue = owner.openIssue();
  const pull = (): (typeof repository.pulls)[number] => last(repository.pulls);
  const steps = [
    () => owner.comment(issue, '/upgrade-kit list'),
    () => owner.tick(last(repository.commentsOn(issue)), '2fa-fix'),
    () => ci.checkRun(repository.tip(), 'tests', 'success'),
    () => ci.status(repository.tip(), 'deploy', 'success'),
    () => ci.checkRun(pull().headSha, 'tests', 'failure', { log: 'One test failed' }),
    () => ci.status(pull().headSha, 'deploy', 'success'),
    () => owner.close(pull()),
    () => owner.comment(issue, '/upgrade-kit 2fa-fix'),
    () => owner.tick(last(repository.issues), 'toast'),
    () => owner.tick(pull(), 'package.json'),
    () => owner.push('main', { 'notes.md': 'Water the fern.\n' }),
    () => owner.comment(pull(), '/upgrade-kit refresh'),
    () => owner.push(pull().head, { 'todo.md': 'Repot the cactus.\n' }),
    () => owner.setDefaultBranch('trunk'),
    () => owner.rename('diary'),
    () => github.createRepository({ installation: repository.installation, announce: true }),
    () => owner.deselectRepository(),
    () => github.person(github.createRepository()).uninstall(),
  ];
  for (const step of steps) {
    step();
    await service.settle();
  }
}

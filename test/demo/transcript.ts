import { styleText } from 'node:util';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { type Issue, isComment, isPull, type Post } from '../support/github/records.js';

const RULE_WIDTH = 100;

const styled = (style: 'bold' | 'cyan' | 'dim', text: string): string =>
  process.stdout.isTTY && !process.env.NO_COLOR ? styleText(style, text) : text;

/** What a reader sees before unfolding anything: no hidden markers, and each fold as its title. */
function visible(body: string): string {
  let text = body.replaceAll('\r', '').replace(/ ?<!--[\s\S]*?-->/g, '');
  const innermostFold = /<details>\s*<summary>((?:(?!<\/summary>).)*)<\/summary>(?:(?!<details>)[\s\S])*?<\/details>/;
  while (innermostFold.test(text)) text = text.replace(innermostFold, '▸ $1');
  return text
    .replace(/\n\s*\n(\s+▸)/g, '\n$1')
    .replace(/\n\s*\n/g, '\n\n')
    .trim();
}

/** Prints what the App has written or changed since the last look. */
export class Transcript {
  private readonly seen = new Map<Post, string>();

  constructor(private readonly repository: HostedRepository) {}

  step(text: string): void {
    console.log(`\n${styled('bold', `> ${text}`)}`);
  }

  showNews(): void {
    const posts = [...this.repository.comments, ...this.repository.threads].filter(({ user }) => user.type === 'Bot');
    const news = posts
      .sort((a, b) => a.id - b.id)
      .map((post) => ({ post, heading: this.heading(post), body: `${visible(post.body)}${this.commits(post)}` }))
      .filter(({ post, heading, body }) => this.seen.get(post) !== heading + body);
    for (const { post, heading, body } of news) {
      const title = `── ${heading}${this.seen.has(post) ? ', edited' : ''} `;
      console.log(`\n${styled('cyan', title.padEnd(RULE_WIDTH, '─'))}\n\n${body}`);
      this.seen.set(post, heading + body);
    }
    if (news.length === 0) console.log('\nThe App did not answer.');
  }

  private heading(post: Post): string {
    if (isComment(post)) return `Reply on #${post.issue.number}`;
    const { number, title, state } = post as Issue;
    if (!isPull(post)) return `Issue #${number}: ${title}`;
    return `Pull request #${number}: ${title} (${post.draft ? 'draft' : state})`;
  }

  private commits(post: Post): string {
    if (!isPull(post)) return '';
    const range = `${post.baseSha}..${post.headSha}`;
    const log = this.repository.git('log', '--reverse', '--format=%h %s', `--stat=${RULE_WIDTH}`, range);
    return `\n\n${styled('dim', `Branch ${post.head}:\n${log.replaceAll('\n\n', '\n')}`)}`;
  }
}

import { createComment, ourCommentsSince } from '../../src/github/comments.js';
import { type Post, writePost } from '../../src/github/posts.js';
import { type MarkerOf, withMarker, withoutMarker } from '../../src/render/markdown/marker.js';
import type { JobOf } from '../job.js';
import type { Session } from '../session/session.js';

const HOUR_MS = 60 * 60_000;

type ReplyMarker = MarkerOf<'reply'>;

/** The one comment that answers a command. Our earlier replies are also the only count of commands that we keep. */
export class Reply {
  private constructor(
    private readonly session: Session,
    private readonly job: JobOf<'command'>,
    private post: Post | undefined,
    private readonly lastHour: ReplyMarker[],
  ) {}

  static async find(session: Session, job: JobOf<'command'>): Promise<Reply> {
    const hourAgo = Date.now() - HOUR_MS;
    const posts = await ourCommentsSince(session.access, new Date(Math.min(hourAgo, Date.parse(job.createdAt))));
    const own = posts.find(({ marker }) => marker?.kind === 'reply' && marker.to === job.commentId);
    const lastHour = posts.flatMap(({ marker, createdAt }) =>
      marker?.kind === 'reply' && Date.parse(createdAt) > hourAgo ? [marker] : [],
    );
    return new Reply(session, job, own, lastHour);
  }

  /** Null before the first write. */
  get state(): ReplyMarker['state'] | null {
    return this.post?.marker?.kind === 'reply' ? this.post.marker.state : null;
  }

  get text(): string {
    return withoutMarker(this.post?.body ?? '');
  }

  /** How many of the repository's replies of the last hour are in one of these states. */
  countRecent(...states: ReplyMarker['state'][]): number {
    return this.lastHour.filter(({ state }) => states.includes(state)).length;
  }

  async write(state: ReplyMarker['state'], text: string): Promise<void> {
    const { commentId, issue, commands } = this.job;
    const window = commands.find((command) => command.name === 'list')?.window;
    const body = withMarker({ kind: 'reply', to: commentId, state, window }, text);
    if (this.post) await writePost(this.session.access, this.post, body);
    else this.post = await createComment(this.session.access, issue, body);
  }
}

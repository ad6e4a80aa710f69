import type { Project } from '../../imports/need.js';
import type { KitFile, Step } from '../../kits/history.js';
import type { FrameworkMajor } from '../../manifests/frameworks.js';
import type { ManifestName } from '../../manifests/json.js';
import type { Site } from '../app/site.js';
import type { Judge, Skip } from '../judge.js';
import { type Port, textOf } from '../port.js';
import { ManifestDraft } from './manifest-draft.js';

/** Something in a plan that can be waited for. */
export type Part = KitFile | ManifestName;

/** Why a file cannot be written. The note is a sentence for the owner. */
export interface Obstacle {
  note: string;
  major?: FrameworkMajor;
  /** The app is not built on what the change is for. */
  isForeign?: boolean;
}

export function writtenFor(foundation: string): Obstacle {
  return { note: `It is written for ${foundation}, which your app does not use.`, isForeign: true };
}

export interface HandMerge extends Obstacle {
  /** The hunks that fit, and upstream's file with them. */
  partial?: { port: Port; upstream: string };
}

/** The app with some files written. */
export function overlay(app: Project, ports: Iterable<Port>): Project {
  const changed = new Map<string, Port | null>();
  for (const port of ports) {
    if (port.from !== null && !changed.has(port.from)) changed.set(port.from, null);
    if (port.to !== null) changed.set(port.to, port);
  }
  return {
    has: (path) => (changed.has(path) ? changed.get(path) !== null : app.has(path)),
    text: (path) => {
      const port = changed.get(path);
      return port === undefined ? app.text(path) : port && textOf(port);
    },
  };
}

/** One feature's plan while it is worked out. */
export class Draft {
  readonly site: Site;
  ports = new Map<KitFile, Port>();
  manifests: Record<ManifestName, ManifestDraft>;
  /** The first waits for the second. */
  waits: (readonly [Part, Part])[] = [];
  /** Ports whose needs have been looked into. */
  checked = new Set<Port>();
  /** Earlier commits' steps on the manifests that come along. */
  broughtManifests: Step[] = [];
  readonly hands = new Map<KitFile, HandMerge>();
  readonly skips = new Map<KitFile, Skip>();
  /** Files whose upstream version would not work in this app. */
  readonly untakeable = new Set<KitFile>();

  constructor(
    readonly judge: Judge,
    /** The feature's own steps on each file, oldest first. */
    readonly own: ReadonlyMap<KitFile, readonly Step[]>,
  ) {
    this.site = judge.site;
    this.manifests = {
      'composer.json': new ManifestDraft(this.site, 'composer.json'),
      'package.json': new ManifestDraft(this.site, 'package.json'),
    };
  }

  /** The app as it will be once everything is ticked. */
  get outcome(): Project {
    return overlay(this.site.files, this.ports.values());
  }

  isOwn(step: Step): boolean {
    return this.own.get(step.file)?.includes(step) ?? false;
  }

  portAt(path: string): Port | undefined {
    return [...this.ports.values()].find(({ from, to }) => to === path || from === path);
  }

  wait(waiter: Part, supplier: Part): void {
    if (waiter !== supplier) this.waits.push([waiter, supplier]);
  }

  /** Keeps what `work` does only if it meets no obstacle. */
  attempt(work: () => Obstacle | null): Obstacle | null {
    const saved = {
      ports: new Map(this.ports),
      manifests: { ...this.manifests },
      waits: [...this.waits],
      checked: new Set(this.checked),
      broughtManifests: [...this.broughtManifests],
    };
    const obstacle = work();
    if (obstacle) Object.assign(this, saved);
    return obstacle;
  }
}

/** The first obstacle that the work meets on any of the things. */
export function firstObstacle<T>(things: Iterable<T>, work: (thing: T) => Obstacle | null): Obstacle | null {
  for (const thing of things) {
    const obstacle = work(thing);
    if (obstacle) return obstacle;
  }
  return null;
}

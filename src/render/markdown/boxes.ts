// A box is known by the key in its comment, never by its wording. Escaping keeps `<!--` out of all foreign text.
const BOX = /^[-*] \[([ xX])\] (.*) <!-- box:([\w.-]+) -->[ \t]*(?=\r?$)/gm;

/** What a person did to the boxes in one edit. */
export interface TickChanges {
  ticked: string[];
  unticked: string[];
}

export function box(key: string, label: string, ticked = false): string {
  return `- [${ticked ? 'x' : ' '}] ${label} <!-- box:${key} -->`;
}

function keysOf(body: string, ticked: boolean): string[] {
  return [...body.matchAll(BOX)].flatMap(([, mark, , key]) => (key && (mark !== ' ') === ticked ? [key] : []));
}

/** The keys of the ticked boxes, in the body's order. */
export function readTicks(body: string): Set<string> {
  return new Set(keysOf(body, true));
}

/** How a body differs from the ticks that were acted on. A box whose line was deleted has not changed. */
export function unhandledTicks(body: string, handled: readonly string[]): TickChanges {
  return {
    ticked: keysOf(body, true).filter((key) => !handled.includes(key)),
    unticked: keysOf(body, false).filter((key) => handled.includes(key)),
  };
}

export function hasChanges({ ticked, unticked }: TickChanges): boolean {
  return ticked.length + unticked.length > 0;
}

export function tickChanges(before: ReadonlySet<string>, after: ReadonlySet<string>): TickChanges {
  return {
    ticked: [...after].filter((key) => !before.has(key)),
    unticked: [...before].filter((key) => !after.has(key)),
  };
}

/** A change to a box that the body does not have is dropped. */
export function applyTickChanges(body: string, { ticked, unticked }: TickChanges): string {
  return body.replace(BOX, (line, _mark, label: string, key: string) =>
    ticked.includes(key) || unticked.includes(key) ? box(key, label, ticked.includes(key)) : line,
  );
}

/** Turns a box that has been acted on into a plain line with its outcome, so that it cannot act twice. */
export function settleBox(body: string, key: string, outcome: string): string {
  return body.replace(BOX, (line, _mark, label: string, found: string) =>
    found === key ? `- ${label}<br>→ ${outcome}` : line,
  );
}

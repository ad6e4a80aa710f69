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

/** The keys of the ticked boxes, in the body's order. */
export function readTicks(body: string): Set<string> {
  return new Set([...body.matchAll(BOX)].flatMap(([, mark, , key]) => (mark !== ' ' && key ? [key] : [])));
}

export function tickChanges(before: ReadonlySet<string>, after: ReadonlySet<string>): TickChanges {
  return {
    ticked: [...after].filter((key) => !before.has(key)),
    unticked: [...before].filter((key) => !after.has(key)),
  };
}

export function sameTicks(one: Iterable<string>, other: Iterable<string>): boolean {
  return [...one].sort().join() === [...other].sort().join();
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

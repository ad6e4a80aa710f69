import type { Document, Versions } from '../document.js';
import { childrenOf, leavesOf, type Node, type Phrase } from '../syntax/tree.js';

/** Whether a route that the owner wrote would be left with less middleware, as when upstream loosens its group. */
export function exposesOwnRoute({ base, ours }: Versions, merged: Document): boolean {
  if (ours.language !== 'php' || !ours.text.includes('Route::')) return false;
  const [original, now] = [routesOf(base), routesOf(merged)];
  return [...routesOf(ours)].some(
    ([route, middleware]) =>
      !original.has(route) && middleware.some((name) => now.get(route)?.includes(name) === false),
  );
}

/** The middleware that each route gets from the groups around it, by its verb and address. */
function routesOf(document: Document): Map<string, string[]> {
  const routes = new Map<string, string[]>();
  const visit = (node: Node, middleware: string[]): void => {
    if (node.type !== 'phrase' || !/^(?:Route|Volt)$/.test(node.parts[0]?.key ?? '')) {
      for (const child of childrenOf(node)) visit(child, middleware);
      return;
    }
    const [group] = argumentsOf(node, 'group');
    const [, , verb, input] = node.parts;
    const names = argumentsOf(node, 'middleware').flatMap((list) => leavesOf(list).map((leaf) => leaf.key));
    if (group) visit(group, [...middleware, ...names]);
    else if (input) routes.set(`${verb?.key} ${childrenOf(input)[0]?.key}`, middleware);
  };
  visit(document.tree, []);
  return routes;
}

function argumentsOf({ parts }: Phrase, method: string): Node[] {
  return parts.filter((_, index) => parts[index - 1]?.key === method);
}

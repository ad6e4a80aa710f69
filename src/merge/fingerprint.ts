import { createHash } from 'node:crypto';
import { Document } from './document.js';
import { languageOf } from './syntax/language.js';
import { leavesOf, tokenOf } from './syntax/tree.js';

/** Equal for two texts exactly when they differ in formatting only. */
export function codeFingerprint(path: string, text: string): string {
  const tree = Document.read(languageOf(path), text)?.tree;
  return createHash('sha1')
    .update(tree ? `tree:${tree.key}` : `text:${text.replace(/\n+$/, '')}`)
    .digest('hex');
}

/**
 * The words, operators, strings and comments of a file in order, without brackets, separators and other formatting.
 * A string is its content behind one double quote; a start tag is `<name`; a class list is sorted.
 */
export function codeTokens(path: string, text: string): string[] {
  const tree = Document.read(languageOf(path), text)?.tree;
  return tree ? leavesOf(tree).map(tokenOf) : (text.match(/[\w$-]+|\S/g) ?? []);
}

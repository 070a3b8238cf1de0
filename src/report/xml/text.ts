import { withoutControls } from '../../basics/messages.ts';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Beside control characters, XML has no way to write these two, or half of a surrogate pair. */
const NOT_XML = /[\ufffe\uffff\p{Surrogate}]/gu;

/** Spells out what XML cannot hold, or would change in an attribute. */
export function spelled(text: string): string {
  return withoutControls(text).replace(NOT_XML, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** For an element, or an attribute in double quotes. */
export function xmlText(text: string): string {
  return spelled(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

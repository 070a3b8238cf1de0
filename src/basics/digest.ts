/** Tells one text from another, on any machine: it does not depend on how a checkout ends its lines. */
export function portableDigest(text: string): string {
  const plain = text.replace(/^\ufeff|\r(?=\n)/g, '');
  return `${plain.length.toString(36)}-${process.getBuiltinModule('node:zlib').crc32(plain).toString(36)}`;
}

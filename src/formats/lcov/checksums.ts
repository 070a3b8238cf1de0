const BASE64 = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PADDING = 0x3d;
const MD5_IN_HEX = 32;
const FNV_START = 0x811c9dc5 | 0;
const HEX_VALUES = new Int8Array(256).fill(-1);
for (const digit of '0123456789abcdefABCDEF') HEX_VALUES[digit.charCodeAt(0)] = Number.parseInt(digit, 16);

const mixed = (hash: number, byte: number): number => Math.imul(hash ^ byte, 0x01000193);

/** FNV-1a of a line's checksum, never 0. lcov writes MD5 in base64 and gcovr in hex; both come to one digest. */
export function digest(bytes: Uint8Array, from = 0, to = bytes.length): number {
  const hash = (to - from === MD5_IN_HEX && hashAsBase64(bytes, from)) || hashAsWritten(bytes, from, to);
  return hash >>> 0 || 1;
}

function hashAsWritten(bytes: Uint8Array, from: number, to: number): number {
  let hash = FNV_START;
  for (let at = from; at < to && bytes[at] !== PADDING; at++) hash = mixed(hash, bytes[at]);
  return hash;
}

/** Returns 0 for what is not hex. */
function hashAsBase64(bytes: Uint8Array, from: number): number {
  let hash = FNV_START;
  let bits = 0;
  let waiting = 0;
  for (let at = from; at < from + MD5_IN_HEX; at++) {
    const value = HEX_VALUES[bytes[at]];
    if (value < 0) return 0;
    bits = (bits << 4) | value;
    waiting += 4;
    if (waiting < 6) continue;
    waiting -= 6;
    hash = mixed(hash, BASE64[(bits >> waiting) & 63]);
  }
  return mixed(hash, BASE64[(bits << (6 - waiting)) & 63]);
}

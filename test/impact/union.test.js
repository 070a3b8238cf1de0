import { expect, test } from 'vitest';
import { union } from '../../src/coverage/recording.ts';

test('the union of ascending lists has each of their numbers once, in order', () => {
  let seed = 7;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const ascending = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);
  for (let round = 0; round < 500; round++) {
    const below = 2 ** (1 + random(16));
    const pool = Array.from({ length: 4 }, () => ascending(Array.from({ length: random(20) }, () => random(below))));
    const lists = Array.from({ length: random(6) }, () => pool[random(4)]);
    expect(union(lists)).toEqual(ascending(lists.flat()));
  }
});

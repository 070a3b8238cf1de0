import { createHash } from 'node:crypto';

/**
 * Choices that depend on `seed` alone. `draws` and `choose` add the name of what they drew to `drawn`.
 * Each `part` of a project has choices of its own, so that a new option in one leaves the others as they were.
 */
export function randomOf(seed, drawn = new Set()) {
  let calls = 0;
  const fraction = () => createHash('sha256').update(`${seed} ${calls++}`).digest().readUInt32BE() / 2 ** 32;
  const random = {
    drawn,
    part: (name) => randomOf(`${seed} ${name}`, drawn),
    chance: (probability) => fraction() < probability,
    between: (lowest, highest) => lowest + Math.floor(fraction() * (highest - lowest + 1)),
    pick: (items) => items[random.between(0, items.length - 1)],
    /** The distinct results of calling `make` some number of times. */
    several: (fewest, most, make) => [...new Set(Array.from({ length: random.between(fewest, most) }, make))],
    draws(name, probability) {
      const isDrawn = random.chance(probability);
      if (isDrawn) drawn.add(name);
      return isDrawn;
    },
    /** One key of `weights`, as often as its share of their sum. */
    choose(topic, weights) {
      const key = random.pick(Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name)));
      drawn.add(`${topic}: ${key}`);
      return key;
    },
  };
  return random;
}

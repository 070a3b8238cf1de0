/** Turns parsed JSON into typed values. A key that is not asked for is dropped, so that later versions may add some. */

export class ShapeError extends Error {}

/** Throws a `ShapeError` for a value of another kind. */
export type Check<T> = (value: unknown) => T;

export function demand(holds: boolean): asserts holds {
  if (!holds) throw new ShapeError();
}

export function matching<T>(test: (value: unknown) => boolean): Check<T> {
  return (value) => {
    demand(test(value));
    return value as T;
  };
}

export const text = matching<string>((value) => typeof value === 'string');
export const flag = matching<boolean>((value) => typeof value === 'boolean');
export const number = matching<number>(Number.isFinite);

export function oneOf<const T>(values: readonly T[]): Check<T> {
  return matching((value) => values.includes(value as T));
}

/** A list that can be long, and so is not copied. */
export function wholeNumbersUpTo(most: number): Check<number[]> {
  const fits = (item: number): boolean => Number.isInteger(item) && item >= 0 && item <= most;
  return matching((value) => Array.isArray(value) && value.every(fits));
}

export function optional<T>(check: Check<T>): Check<T | undefined> {
  return (value) => (value === undefined ? undefined : check(value));
}

export function listOf<T>(check: Check<T>): Check<T[]> {
  return (value) => {
    demand(Array.isArray(value));
    return value.map((item) => check(item));
  };
}

/** Every key of the type must have its check, so one that is added to the type cannot be forgotten here. */
export function objectOf<T>(checks: { [Key in keyof Required<T>]: Check<T[Key]> }): Check<T> {
  const entries: [string, Check<unknown>][] = Object.entries(checks);
  return (value) => {
    demand(typeof value === 'object' && value !== null && !Array.isArray(value));
    const checked: Record<string, unknown> = {};
    for (const [key, check] of entries) {
      const item = check((value as Record<string, unknown>)[key]);
      if (item !== undefined) checked[key] = item;
    }
    return checked as T;
  };
}

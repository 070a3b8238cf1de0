import { ALL_MEASURES } from '../coverage/model.ts';
import { camelCase, flagOf, type Option } from './options.ts';
import { PER_GLOB, SETTABLE } from './own-file.ts';

const TYPES = {
  flag: { type: 'boolean' },
  text: { type: 'string', minLength: 1 },
  list: { type: ['array', 'string'], items: { type: 'string', minLength: 1 } },
  percent: { type: 'number', minimum: 0, maximum: 100 },
  threshold: { type: 'number', maximum: 100, anyOf: [{ minimum: 0 }, { type: 'integer' }] },
  count: { type: 'integer', minimum: 0 },
};

function objectOf(options: [string, Option][], more: object = {}): object {
  const properties = options.flatMap(([name, option]) => {
    const description = option.negated ? `false is ${flagOf(name, option)}: ${option.describe}` : option.describe;
    const property = { description, ...TYPES[option.type], ...choicesOf(option) };
    return [camelCase(name), name].map((key) => [key, property]);
  });
  return { type: 'object', properties: { ...Object.fromEntries(properties), ...more }, additionalProperties: false };
}

/** The JSON schema of the settings. The build writes it to dist/schema.json. */
export const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'dascov settings',
  ...objectOf(SETTABLE, {
    $schema: { type: 'string' },
    watermarks: {
      description: "The percentages at which a measure's colour turns to yellow, and to green",
      type: 'object',
      propertyNames: { enum: ALL_MEASURES },
      additionalProperties: { type: 'array', items: TYPES.percent, minItems: 2, maxItems: 2 },
    },
    thresholds: {
      description: 'Thresholds for the files that match each glob',
      type: 'object',
      additionalProperties: objectOf(PER_GLOB),
    },
  }),
};

function choicesOf({ type, choices }: Option): object {
  if (type !== 'list' || !choices) return { enum: choices };
  return { anyOf: [{ enum: choices }, { type: 'array', items: { enum: choices } }] };
}

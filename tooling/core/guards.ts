// Looks into values of unknown shape without losing their type.

/** The fields of an object or an error. Any other value has none. */
export function fieldsOf(value: unknown): Readonly<Record<string, unknown>> {
  return hasFields(value) ? value : {};
}

const hasFields = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

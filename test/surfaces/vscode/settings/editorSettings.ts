import { parseConfig } from '../../../../extension/core/config';

/** One profile's settings, and its memory of them. `values` is what its settings.json holds. */
export function createProfile(values: Record<string, unknown> = {}) {
  let remembered = {};
  return {
    values,
    defaults: parseConfig({}, ''),
    read: () => structuredClone(values),
    async write(key: string, value: unknown) {
      if (value === undefined) delete values[key];
      else values[key] = value;
    },
    remembered: () => remembered,
    remember: async (seen: object) => void (remembered = seen),
  };
}

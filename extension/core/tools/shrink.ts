import { defuseMarkers } from '../text/ownOutput';

const KEPT_ITEMS = 3;
const KEPT_CHARS = 200;
const MIN_SHRUNK_BUDGET = 500;
const NEVER_CUT = /^id$|Ids?$|^warnings$/;

/** The same structure with the first three items of each list, and long strings cut and marked. */
export function shrinkLists(value: unknown): unknown {
  if (typeof value === 'string') {
    return value.length > KEPT_CHARS
      ? `${value.slice(0, KEPT_CHARS).toWellFormed()}… [${value.length - KEPT_CHARS} characters cut]`
      : value;
  }
  if (Array.isArray(value)) return value.slice(0, KEPT_ITEMS).map(shrinkLists);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, field]: [string, unknown]): [string, unknown][] => {
      if (NEVER_CUT.test(name)) return [[name, field]];
      const omitted = Array.isArray(field) ? field.length - KEPT_ITEMS : 0;
      return omitted > 0
        ? [
            [name, shrinkLists(field)],
            [`${name}Omitted`, omitted],
          ]
        : [[name, shrinkLists(field)]];
    }),
  );
}

/** Context shrinks by being packed into less, so that no chunk is cut. */
export function shrinkBudget(budget: number): number {
  return Math.min(budget, Math.max(MIN_SHRUNK_BUDGET, budget >> 1));
}

/** For data that does not come between the markers by itself. */
export function withoutMarkers(value: unknown): unknown {
  return JSON.parse(defuseMarkers(JSON.stringify(value)));
}

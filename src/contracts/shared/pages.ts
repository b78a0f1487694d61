import { type Args, asCount, asU64, isGiven } from "./args";

const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 1000;

/** The items that `from_index` and `limit` select from a list of `length` items. */
export function pageOf<T>(args: Args, length: number, itemAt: (index: number) => T): T[] {
  const start = isGiven(args.from_index) ? Number(asU64(args.from_index, "from_index")) : 0;
  const limit = isGiven(args.limit) ? asCount(args.limit, "limit", 0, MAX_PAGE_SIZE) : DEFAULT_PAGE_SIZE;
  const end = Math.min(length, start + limit);
  const items: T[] = [];
  for (let index = start; index < end; index++) items.push(itemAt(index));
  return items;
}

// The chain keeps a count of claims, and not their times. So the chart is drawn from the counts that this browser saw.
import { StoredValue } from "../../storage";

export type Sighting = [atMs: number, claims: number];

const MOST_KEPT = 200;

const storedFor = (name: string) =>
  new StoredValue<{ seen: Sighting[] }>("localStorage", `linkdrop-dashboard/1/claims/${name}`, { seen: [] });

/** Keeps the count if it is news. A full list loses every other entry, and keeps its two ends. */
export function withSighting(seen: Sighting[], latest: Sighting): Sighting[] {
  if (latest[1] <= (seen.at(-1)?.[1] ?? -1)) return seen;
  return [...(seen.length < MOST_KEPT ? seen : seen.filter((_, index) => index % 2 === 0)), latest];
}

export function noteSighting(name: string, claims: number): Sighting[] {
  const stored = storedFor(name);
  const seen = withSighting(stored.read().seen, [Date.now(), claims]);
  stored.change({ seen });
  return seen;
}

export const forgetSightings = (name: string): void => storedFor(name).change({ seen: [] });

import { CampaignError } from "../errors";
import type { Row } from "./sheet";

export interface RowChoice {
  /** By its number, or by "all". */
  names(row: Row): boolean;
  hasHidden: boolean;
}

/** Reads a list such as "5,7-9,hidden". A number that is no row's is refused, since it was meant for another. */
export function chooseRows(file: string, rows: Row[], option: "skipRows" | "keepRows", list = ""): RowChoice {
  const refuse = (problem: string) => new CampaignError("BadArgument", problem, { reason: "BadValue", option, file });
  const words = option === "keepRows" ? ["hidden", "all"] : ["hidden"];
  const parts = list
    .toLowerCase()
    .split(/[,\s]+/)
    .filter(Boolean);
  const numbers = new Set<number>();
  const known = new Set(parts.length > 0 ? rows.map(({ number }) => number) : []);
  for (const part of parts.filter((one) => !words.includes(one))) {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    if (from === undefined) throw refuse(`takes rows such as 5,7-9, or ${words.join(" or ")}, and not "${part}".`);
    let isFound = false;
    for (let number = Number(from); number <= Math.min(Number(to), rows.at(-1)?.number ?? 0); number++) {
      numbers.add(number);
      isFound ||= known.has(number);
    }
    if (!isFound) throw refuse(`names ${part}, but ${file} has no recipient there.`);
  }
  const isAll = parts.includes("all");
  return { names: ({ number }) => isAll || numbers.has(number), hasHidden: parts.includes("hidden") };
}

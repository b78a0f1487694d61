// What is wrong with rows. Problems are gathered and not thrown, so that one run names them all.
import { CampaignError, type CampaignFacts, type RowProblem } from "../errors";

const MOST_LINES = 200;
const MOST_RANGES = 30;

/** Ascending numbers as "2-5", "7". */
export function rangesOf(rows: readonly number[]): string[] {
  const ranges: [number, number][] = [];
  for (const row of rows) {
    const last = ranges.at(-1);
    if (last && row <= last[1] + 1) last[1] = row;
    else ranges.push([row, row]);
  }
  return ranges.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
}

/** Such as "row 3" or "rows 2-5, 7". */
export function rowsText(rows: readonly number[]): string {
  const ranges = rangesOf(rows);
  const more = ranges.length > MOST_RANGES ? `, … (${rows.length} in all)` : "";
  return `${rows.length === 1 ? "row" : "rows"} ${ranges.slice(0, MOST_RANGES).join(", ")}${more}`;
}

/** The problems' rows as `skipRows` and `keepRows` take them, once joined with commas. */
export function rowChoiceOf(problems: readonly RowProblem[]): string[] {
  const shown = rangesOf(problems.filter(({ code }) => code !== "Hidden").map(({ row }) => row));
  return [...shown, ...(problems.some(({ code }) => code === "Hidden") ? ["hidden"] : [])];
}

/** An option mends these for the whole file, so leaving rows out is no answer. */
const OF_WHOLE_FILE = /^(AmountAmbiguous|NftContractMissing|TokensUnused|UnitInHeading|UnitNotGiven)$/;

export const canSkip = ({ facts }: RowProblem): boolean => !OF_WHOLE_FILE.test(facts?.reason ?? "");

/** The problems of each different message. */
export function groupProblems(problems: readonly RowProblem[]): [RowProblem, ...RowProblem[]][] {
  const groups = new Map<string, [RowProblem, ...RowProblem[]]>();
  for (const problem of problems) {
    const group = groups.get(problem.message);
    if (group) group.push(problem);
    else groups.set(problem.message, [problem]);
  }
  return [...groups.values()];
}

/** A line for each different problem. `advise` may add to the first line of each reason. */
export function problemLines(
  file: string,
  problems: readonly RowProblem[],
  advise: (line: string, facts: CampaignFacts) => string = (line) => line,
): string[] {
  const alike = groupProblems(problems);
  const advised = new Set<string>();
  const lines = alike.slice(0, MOST_LINES).map((group) => {
    const [{ message, facts = {} }, rows] = [group[0], group.map(({ row }) => row)];
    const [line, advice] = [`${file}, ${rowsText(rows)}: ${message}`, JSON.stringify(facts)];
    if (advised.has(advice)) return line;
    advised.add(advice);
    return advise(line, facts);
  });
  return alike.length > MOST_LINES ? [...lines, `${file} has ${alike.length - MOST_LINES} more problems.`] : lines;
}

export function problemsError(file: string, found: readonly RowProblem[]): CampaignError {
  const problems = [...found].sort((one, other) => one.row - other.row);
  const facts = { ...problems[0]?.facts, file, row: problems[0]?.row, problems };
  return new CampaignError("BadRecipients", problemLines(file, problems).join("\n"), facts);
}

/** A cell as a message shows it. */
export function quoted(cell: string): string {
  const characters = [...cell.slice(0, 200).replace(/\s+/g, " ")];
  return `"${characters.slice(0, 70).join("")}${characters.length > 70 ? "…" : ""}"`;
}

// Finds the rows that add up other rows.
import type { Line } from "./lines";
import { readNumber } from "./numbers";
import { digitsOf } from "./shapes";
import type { TableRow } from "./table";
import { hasTotalWord, isSurelyTotal } from "./total-words";

/** "perhaps" is a last row whose number is the sum of the others, but which looks like a person. */
export type Verdict = "sum" | "total" | "perhaps";

interface Layout {
  lines: Map<TableRow, Line>;
  /** The columns of numbers. */
  numeric: number[];
  hasNames: boolean;
}

/** A spreadsheet adds up numbers that it shows rounded. */
const ROUNDING = 0.001;

class RunningSum {
  sum = 0;
  count = 0;

  add(value: number): void {
    this.sum += value;
    this.count++;
  }

  /** How many rows add up to the value, or 0 if they do not. */
  terms(value: number, isExact: boolean): number {
    return value > 0 && Math.abs(this.sum - value) <= value * (isExact ? 0 : ROUNDING) ? this.count : 0;
  }
}

/** `token` is the column that says what each amount is of, since each token may have a total of its own. */
export function findTotals(rows: TableRow[], layout: Layout, token?: number): Map<TableRow, Verdict> {
  const found = new Map<TableRow, Verdict>();
  if (layout.lines.size === 0) return found;
  for (const { row, label, isPartial } of layout.lines.values()) {
    const isLabelled = hasTotalWord(label) && (isPartial || /[:：\d]/.test(label));
    if (row.isSum || isLabelled || isSurelyTotal(row.cells.find(Boolean) ?? "")) found.set(row, "total");
  }
  for (const column of layout.numeric) {
    const digits = rows.map(({ cells }) => digitsOf(cells[column] ?? ""));
    // A column that numbers the rows has 1 + 2 = 3.
    if (column === 0 && layout.hasNames && digits.slice(0, 3).join() === "1,2,3") continue;
    for (const mark of digits.some((text) => /[.,]/.test(text ?? "")) ? ([".", ","] as const) : (["."] as const)) {
      const numbered = rows.flatMap((row, index) => {
        const reading = readNumber(digits[index] ?? "", mark);
        return reading.kind === "clear" ? [{ row, value: Number(reading.value) }] : [];
      });
      judgeColumn(numbered, layout, found);
      if (token === undefined) continue;
      const byToken = new Map<string | undefined, typeof numbered>();
      for (const one of numbered) {
        const same = byToken.get(one.row.cells[token]) ?? [];
        byToken.set(one.row.cells[token], same);
        same.push(one);
      }
      for (const same of byToken.values()) judgeColumn(same, layout, found);
    }
  }
  return found;
}

function judgeColumn(numbered: { row: TableRow; value: number }[], layout: Layout, found: Map<TableRow, Verdict>) {
  const isExact = numbered.every(({ value }) => Number.isInteger(value));
  const [people, all, below] = [new RunningSum(), new RunningSum(), new RunningSum()];
  for (const { value } of numbered.slice(1)) below.add(value);
  const lastPerson = numbered.findLastIndex(({ row }) => !layout.lines.get(row)?.isPartial);
  let section = new RunningSum();
  let largest = 0;
  /** Sums in the middle of the list, which are totals only if the list ends with one. */
  const subtotals: TableRow[] = [];

  for (const [index, { row, value }] of numbered.entries()) {
    const line = layout.lines.get(row);
    const sums = index === 0 ? [below] : [section, people, all];
    const terms = line ? Math.max(...sums.map((sum) => sum.terms(value, isExact))) : 0;
    const isLast = index === numbered.length - 1;
    const isAtEnd = isLast || index > lastPerson;
    const isSum = line !== undefined && terms > 1 && looksLikeTotal(line, terms);
    const isNameless = line?.label === "" && line.isPartial && layout.hasNames;
    const isLargest = isAtEnd && index > 1 && value > largest;
    const hasWord = line !== undefined && hasTotalWord(line.label);

    const isOnlyOther = isNameless && numbered.length === 2;
    if (((hasWord || isOnlyOther) && terms > 0) || (isSum && (isAtEnd || isNameless || (index === 0 && terms > 2))))
      found.set(row, "sum");
    else if (isLargest && (hasWord || isNameless)) found.set(row, found.get(row) === "sum" ? "sum" : "total");
    else if (isSum && index > 0) subtotals.push(row);
    else if (isLast && terms > 1 && !found.has(row)) found.set(row, "perhaps");

    const isTotal = found.has(row) && found.get(row) !== "perhaps";
    if (isTotal && isAtEnd) for (const subtotal of subtotals.splice(0)) found.set(subtotal, "sum");
    if (!isTotal) all.add(value);
    if (isTotal || (isSum && index > 0)) section = new RunningSum();
    else {
      for (const sum of [section, people]) sum.add(value);
      largest = Math.max(largest, value);
    }
  }
}

/** A person's amount can be the sum of the others by chance, so a total must also look unlike them. */
function looksLikeTotal({ isPartial, isOdd, isFullName, isSentence, isSetApart }: Line, terms: number): boolean {
  return isSetApart || isOdd || isSentence || (isPartial && (!isFullName || terms > 2));
}

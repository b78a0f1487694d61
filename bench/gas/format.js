export const teraGas = (gas) => (gas === undefined ? "" : (Number(gas) / 1e12).toFixed(2));
export const inNear = (yocto) => (yocto === undefined ? "" : (Number(yocto) / 1e24).toFixed(4));

/** A Markdown table, so that it can be pasted into the docs. */
export function printTable(head, rows) {
  const cells = [head, ...rows].map((row) => head.map((_, column) => `${row[column] ?? ""}`));
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const line = (row) =>
    `| ${row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join(" | ")} |`;
  const rule = widths.map((width, column) => (column === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  console.log([line(cells[0]), line(rule), ...cells.slice(1).map(line), ""].join("\n"));
}

import { CommandError } from "../../cli/errors";

const UNIT_MS = { m: 60_000, h: 3_600_000, d: 86_400_000 };

/**
 * Reads "2027-03-01", "2027-03-01 18:00", the same with a zone, or a span from now such as "14d".
 * Without a zone it is this computer's time, and a day alone means its first or its last moment.
 */
export function parseMoment(flag: string, text: string, edge: "start" | "end", now: Date): Date {
  const [, span, unit] = /^(\d{1,5})([mhd])$/.exec(text) ?? [];
  if (unit) return new Date(now.getTime() + Number(span) * UNIT_MS[unit as keyof typeof UNIT_MS]);

  const [, day, time = edge === "start" ? "00:00" : "23:59:59.999", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const moment = new Date(`${day}T${time}${zone}`);
  // Date would read 30 February as 2 March.
  if (day === undefined || Number.isNaN(moment.getTime()) || !new Date(day).toISOString().startsWith(day)) {
    const forms = '2027-03-01, "2027-03-01 18:00", 2027-03-01T18:00Z or 14d';
    throw new CommandError("BadTime", `${flag} ${text} is not a time. Write it as ${forms}.`);
  }
  if (moment <= now) throw new CommandError("BadTime", `${flag} ${text} is in the past.`);
  return moment;
}

export function formatMoment(moment: Date | string): string {
  return new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });
}

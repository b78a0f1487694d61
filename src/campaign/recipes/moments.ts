import { CampaignError } from "../errors";

/** Each is a time as people type it: see `parseMoment`. */
export interface TimeOptions {
  opens?: string;
  expires?: string;
}

const UNIT_MS = { m: 60_000, h: 3_600_000, d: 86_400_000 };

/** The fields of a drop that say when its links can be claimed. */
export function timeRules({ opens, expires }: TimeOptions, now: Date) {
  const opensAt = opens === undefined ? undefined : parseMoment("opens", opens, now);
  const expiresAt = expires === undefined ? undefined : parseMoment("expires", expires, now);
  if (opensAt && expiresAt && opensAt >= expiresAt) {
    throw new CampaignError("BadTime", "The links must open before they expire.", { reason: "OpensAfterExpiry" });
  }
  return {
    ...(opensAt && { opensAt: opensAt.toISOString() }),
    ...(expiresAt && { expiresAt: expiresAt.toISOString() }),
  };
}

/**
 * Reads "2027-03-01", "2027-03-01 18:00", the same with a zone, or a span from now such as "14d".
 * Without a zone it is this computer's time, and a day alone opens at its start and expires at its end.
 */
export function parseMoment(option: keyof TimeOptions, text: string, now: Date): Date {
  const refuse = (problem: string) =>
    new CampaignError("BadTime", `${text} ${problem}`, { reason: "BadValue", option });
  const [, span, unit] = /^(\d{1,5})([mhd])$/.exec(text) ?? [];
  if (unit) return new Date(now.getTime() + Number(span) * UNIT_MS[unit as keyof typeof UNIT_MS]);

  const [, day, time = option === "opens" ? "00:00" : "23:59:59.999", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const moment = new Date(`${day}T${time}${zone}`);
  // Date would read 30 February as 2 March.
  if (day === undefined || Number.isNaN(moment.getTime()) || !new Date(day).toISOString().startsWith(day)) {
    const forms = '2027-03-01, "2027-03-01 18:00", 2027-03-01T18:00Z or 14d';
    throw refuse(`is not a time. Write it as ${forms}.`);
  }
  if (moment <= now) throw refuse("is in the past.");
  return moment;
}

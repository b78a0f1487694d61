export type DecimalMark = "." | ",";

/** What a written number means, as plain digits with an optional ".". */
export type Reading =
  | { kind: "clear"; value: string; mark?: DecimalMark }
  | { kind: "ambiguous"; mark: DecimalMark; asDecimal: string; asThousands: string }
  | { kind: "invalid" };

const GROUPED = { ".": /^[1-9]\d{0,2}([, '](\d{2},)*\d{3})+$/, ",": /^[1-9]\d{0,2}([. ']\d{3})+$/ };

/** Reads "1,234.5", "1.234,5", "1 234,5" or "5E-3". Without a known mark, "1,000" is ambiguous. */
export function readNumber(written: string, known?: DecimalMark): Reading {
  const text = written.normalize("NFKC").replace(/’/g, "'").replace(/^\+/, "");
  const withPoint = known === "," ? undefined : readWith(text, ".");
  const withComma = known === "." ? undefined : readWith(text, ",");
  if (withPoint !== undefined && withComma !== undefined && withPoint !== withComma) {
    return text.includes(".")
      ? { kind: "ambiguous", mark: ".", asDecimal: withPoint, asThousands: withComma }
      : { kind: "ambiguous", mark: ",", asDecimal: withComma, asThousands: withPoint };
  }
  const value = withPoint ?? withComma;
  if (value === undefined) return { kind: "invalid" };
  const mark = withPoint === undefined ? "," : ".";
  return text.includes(mark) ? { kind: "clear", value, mark } : { kind: "clear", value };
}

function readWith(text: string, mark: DecimalMark): string | undefined {
  const [, mantissa = "", exponent = "0"] = /^(.*?)(?:e([+-]?\d{1,2}))?$/is.exec(text) ?? [];
  const [whole = "", fraction = "", ...extra] = mantissa.split(mark);
  const valid = (/^\d*$/.test(whole) || GROUPED[mark].test(whole)) && /^\d*$/.test(fraction) && extra.length === 0;
  if (!valid || whole + fraction === "") return undefined;
  const digits = whole.replace(/\D/g, "");
  return placePoint(digits + fraction, digits.length + Number(exponent));
}

function placePoint(digits: string, position: number): string {
  const padded = "0".repeat(Math.max(0, -position)) + digits.padEnd(position, "0");
  const whole = padded.slice(0, Math.max(0, position)).replace(/^0+/, "") || "0";
  const fraction = padded.slice(Math.max(0, position)).replace(/0+$/, "");
  return fraction ? `${whole}.${fraction}` : whole;
}

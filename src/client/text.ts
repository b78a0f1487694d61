/** Drops the characters that could move a terminal's cursor or reverse the text around them. */
export function plainText(value: unknown, longest: number): string | null {
  if (typeof value !== "string") return null;
  const text = value.slice(0, longest * 2).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]+/gu, " ");
  return [...text.trim()].slice(0, longest).join("") || null;
}

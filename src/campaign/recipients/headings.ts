/** "Amount_(NEAR) " and "amount near" are the same heading. */
export function headingKey(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_()[\]:*-]+/g, " ")
    .trim();
}

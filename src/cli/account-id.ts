export function isAccountId(text: string): boolean {
  return text.length >= 2 && text.length <= 64 && /^[a-z0-9]+([-_.][a-z0-9]+)*$/.test(text);
}

const BYTES_PER_SPREAD = 0x2000;

export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += BYTES_PER_SPREAD) {
    binary += String.fromCharCode(...bytes.subarray(start, start + BYTES_PER_SPREAD));
  }
  return btoa(binary);
}

export const fromBase64 = (text: string): Uint8Array => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));

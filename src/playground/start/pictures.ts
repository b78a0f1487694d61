const dataUrl = (viewBox: string, shapes: string) =>
  `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="${viewBox}">${shapes}</svg>`)}`;

/** A sun over hills, inline so that the samples need no network. */
export const landscape = (hue: number): string =>
  dataUrl(
    "0 0 240 120",
    `<linearGradient id="sky" x2="0" y2="1"><stop stop-color="hsl(${hue} 55% 45%)"/><stop offset="1" stop-color="hsl(${hue + 110} 95% 75%)"/></linearGradient>` +
      `<rect width="240" height="120" fill="url(#sky)"/><circle cx="150" cy="64" r="24" fill="#fff3c9"/>` +
      `<path d="M0 84l50-38l46 40l34-16l50 18l60-30v62H0z" fill="hsl(${hue} 40% 36%)"/>` +
      `<path d="M0 104q60-28 120-4t120-8v28H0z" fill="hsl(${hue} 45% 20%)"/>`,
  );

export const COIN = dataUrl(
  "0 0 40 40",
  '<circle cx="20" cy="20" r="20" fill="#f5b52e"/><path d="M20 9l8 11l-8 11l-8-11z" fill="#fff"/>',
);

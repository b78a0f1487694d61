const RING = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18";

const PATHS = {
  drop: "M12 3c3.5 4.2 7 7.5 7 11a7 7 0 0 1-14 0c0-3.5 3.5-6.8 7-11z",
  gift: "M3 8h18v4H3zM5 12v9h14v-9M12 8v13M12 8C6 8 6 3 9 3c2 0 3 3 3 5c0-2 1-5 3-5c3 0 3 5-3 5",
  check: "M4 13l5 5L20 6",
  cross: "M6 6l12 12M18 6L6 18",
  clock: `${RING}M12 7v5l3 2`,
  alert: `${RING}M12 7v6M12 16.5v.1`,
  used: `${RING}M5.6 5.6l12.8 12.8`,
  box: "M4 8l8-4l8 4v9l-8 4l-8-4zM4 8l8 4l8-4M12 12v9",
  offline: "M3 9c5-5 13-5 18 0M7 13c3-3 7-3 10 0M12 18v.1M4 3l16 17",
  link: "M10 7l2-2a4.5 4.5 0 0 1 7 7l-2 2M14 17l-2 2a4.5 4.5 0 0 1-7-7l2-2M9 15l6-6",
  key: "M8 11a5 5 0 1 0 0 10a5 5 0 0 0 0-10M12 12l8-8M16 8l3 3",
  person: "M12 4a4 4 0 1 0 0 8a4 4 0 0 0 0-8M4 21c1-7 15-7 16 0",
  near: "M6 19V5l12 14V5",
  coin: `${RING}M12 8l4 4l-4 4l-4-4z`,
  picture: "M4 4h16v16H4zM4 17l5-5l4 4l3-2l4 4M15 9v.1",
  call: "M13 3L5 14h6l-1 7l9-11h-6z",
  scan: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M8 12h8",
  globe: `${RING}M3 12h18M12 3c-5 5-5 13 0 18c5-5 5-13 0-18`,
  fingerprint:
    "M5 7a9 9 0 0 1 14 0M4 16v-3a8 6.5 0 0 1 16 0v2M8 20c1-2 0-5 0-7a4 3 0 0 1 8 0c0 3 0 5 1 7M12 13c0 3 1 5 0 8",
  wallet: "M4 7v12h16V8H6a2 2 0 0 1 0-4h11M16 13.5v.1",
  spinner: "M12 3a9 9 0 1 0 9 9",
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }) => (
  <svg class={name === "spinner" ? "icon spinner" : "icon"} viewBox="0 0 24 24" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);

const QUALITIES = `amber bold brave bright calm clever coral cosmic eager gentle golden happy jolly keen kind lucky
  mellow merry noble quick silver sunny swift witty`.split(/\s+/);
const THINGS = `badger cedar comet crane dolphin falcon fern finch fox heron koala lark lotus lynx maple meadow
  orchid otter panda river robin tiger tulip willow`.split(/\s+/);

const below = (limit: number) => Math.floor(Math.random() * limit);

/** One of half a million, such as "calm-otter-482". */
export const suggestName = (): string =>
  `${QUALITIES[below(QUALITIES.length)]}-${THINGS[below(THINGS.length)]}-${100 + below(900)}`;

/** Today's value without the fields that a release's value lacks, so that the two compare equal after an addition. */
export function withoutAdditions(today, released) {
  if (Array.isArray(today)) return today.map((item, index) => withoutAdditions(item, released?.[index]));
  if (!isObject(today) || !isObject(released)) return today;
  return Object.fromEntries(Object.keys(released).map((name) => [name, withoutAdditions(today[name], released[name])]));
}

const isObject = (value) => typeof value === "object" && value !== null;

/** The answers to views, which are given as arguments by method. */
export async function answersOf(contract, views) {
  const ask = async ([method, args]) => [method, await contract.view(method, args)];
  return Object.fromEntries(await Promise.all(Object.entries(views).map(ask)));
}

/**
 * Sends the calls in one block and the upgrade `delay` blocks later. `crossed` tells, for each call, whether it had
 * receipts on the contract both before and after the upgrade.
 */
export async function sendAcrossUpgrade(contract, calls, upgrade, delay) {
  const { chain } = contract;
  const blocks = await chain.inBlocks([calls, ...Array.from({ length: delay - 1 }, () => []), [upgrade]]);
  const heights = new Map();
  async function heightOf({ blockHash }) {
    if (!heights.has(blockHash)) heights.set(blockHash, chain.provider.block({ blockId: blockHash }));
    return (await heights.get(blockHash)).header.height;
  }
  const upgradedAt = await heightOf(blocks.at(-1)[0].orThrow().receipts[0]);
  async function crosses({ receipts }) {
    const own = await Promise.all(receipts.filter(({ executor }) => executor === contract.id).map(heightOf));
    return Math.min(...own) < upgradedAt && upgradedAt < Math.max(...own);
  }
  return { outcomes: blocks[0], crossed: await Promise.all(blocks[0].map(crosses)) };
}

// node tests/contracts/linkdrop/safety/record-state.js: records a contract with live drops of every kind, as the built wasm stores them.
// Once a format is released its file must stay as it is, since later releases are tested against it.
import { mkdirSync, writeFileSync } from "node:fs";
import { format as formatText, resolveConfig } from "prettier";
import { readWasm } from "../../../support/index.js";
import { BYTE, ftStockOf, nftStockOf, readBooks, recordsOf } from "./support/books.js";
import { createEveryKind } from "./support/every-kind.js";
import { startStage } from "./support/stage.js";

const stage = await startStage({ name: "recorded" });
const { chain, drops, ft, nft } = stage;
const links = await createEveryKind(stage);
const books = await readBooks(drops);
const format = (await drops.view("get_settings")).format_version;

const state = {
  accountId: drops.id,
  // Without the code, which each release brings for itself.
  storageBytes: books.storageBytes - readWasm("linkdrop").length,
  freeBalance: `${books.balance - BigInt(books.storageBytes) * BYTE}`,
  records: (await recordsOf(drops)).map(({ key, value }) => `${key} ${value}`),
  accessKeys: await Promise.all([...books.allowances.keys()].map(async (key) => [key, await drops.accessKey(key)])),
  tokens: { ft: `${ftStockOf(books, ft)}`, nfts: nftStockOf(books, nft) },
  links,
  owed: books.ledger.owed,
  drops: [...books.drops.values()],
};
await chain.stop();

const folder = new URL("states/", import.meta.url);
mkdirSync(folder, { recursive: true });
const file = new URL(`format-${format}.json`, folder);
writeFileSync(file, await formatText(JSON.stringify(state), { ...(await resolveConfig(file)), parser: "json" }));
console.log(`Recorded ${state.records.length} records of format ${format}`);

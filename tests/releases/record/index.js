// node --import=tsx tests/releases/record/index.js <built checkout> <release>
// Records what that checkout's own code builds, offers and stores. README.md describes the files.
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { startChainWith } from "../../support/index.js";
import { recordedFile } from "../../support/releases.js";
import { saveChain } from "../chain-state.js";
import { CONTRACTS } from "../surface/checkout.js";
import { PARTS } from "../surface/index.js";
import { recordBrowser } from "./browser.js";
import { recordCampaigns } from "./campaigns.js";

const [path, release] = process.argv.slice(2);
if (!release) throw new Error("Give the path of a built checkout, and the release's name.");
const [checkout, folder] = [resolve(path), fileURLToPath(recordedFile(release, ""))];
if (existsSync(folder)) throw new Error(`${folder} exists, and a release's files never change.`);
for (const part of ["surface", "campaigns"]) mkdirSync(join(folder, part), { recursive: true });
const save = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);

for (const name of CONTRACTS) copyFileSync(join(checkout, "build", `${name}.wasm`), join(folder, `${name}.wasm`));
for (const [name, { take }] of Object.entries(PARTS))
  save(`surface/${name}.json`, await take(checkout, { isRecording: true }));

const { chain, organiser, ft, app } = await startChainWith("organiser", "ft", "app");
const drops = await chain.deployLinkdrop("drops", { release });
const [poap] = await Promise.all([chain.deployPoap(drops, { release }), ft.mint(organiser, 10n ** 9n)]);
const world = { checkout, chain, drops, poap, organiser, ft, app };

const { command, commandFolder, answers } = await recordCampaigns(world, join(folder, "campaigns"));
const { entries, accountIds } = await recordBrowser(world, command, commandFolder);
save("answers.json", answers);
save("browser.json", entries);
save("chain.json", await saveChain(world, accountIds));
await chain.stop();
console.log(`Recorded ${folder}`);

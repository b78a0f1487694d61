// What NEAR's tools ask a contract about itself: its ABI, and NEP-330's source metadata.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";
import test from "ava";
import { SCHEMA_VERSION } from "near-abi";
import { Contract, Near } from "near-api-js-5";
import { generateSchema, getProgramFromFiles } from "near-typescript-json-schema";
import { readWasm, startChain, TGAS } from "../support/index.js";
import { fetchAbi } from "./abi-checker.js";

const readJson = (path) => JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"));

const chain = await startChain();
const [linkdrop, poap, trial, stranger] = await Promise.all([
  chain.deploy("linkdrop", "linkdrop"),
  chain.deploy("poap", "poap"),
  chain.deploy("trial", "trial"),
  chain.createAccount("stranger"),
]);
test.after.always(() => chain.stop());

/** near-abi publishes its schema as TypeScript types. The generator that near-sdk-js uses makes JSON Schema of them. */
function nearAbiSchema() {
  const types = createRequire(import.meta.url).resolve("near-abi/lib/index.d.ts");
  const program = getProgramFromFiles([types], { strictNullChecks: true, types: [], lib: ["es5"] });
  return generateSchema(program, "AbiRoot", { required: true, noExtraProps: true, ignoreErrors: true });
}

const isAbi = new Ajv({ allowUnionTypes: true }).compile(nearAbiSchema());

for (const [name, contract] of Object.entries({ linkdrop, poap, trial })) {
  const shipped = readJson(`build/${name}.abi.json`);
  const { functions } = shipped.body;

  test(`the ${name} contract returns the ABI that the package ships, even before it is set up`, async (t) => {
    t.deepEqual(await fetchAbi(contract), shipped);
  });

  test(`the ${name} ABI fits near-abi's schema`, (t) => {
    t.is(shipped.schema_version, SCHEMA_VERSION);
    t.true(isAbi(shipped), JSON.stringify(isAbi.errors));
    t.false(isAbi({ ...shipped, body: { ...shipped.body, functions: [{ name: "a", kind: "change" }] } }));
  });

  test(`the ${name} ABI lists every method that the wasm exports`, (t) => {
    const exported = WebAssembly.Module.exports(new WebAssembly.Module(readWasm(name)));
    t.deepEqual(
      [...functions.map((method) => method.name), "__contract_abi"].sort(),
      exported.flatMap((item) => (item.kind === "function" ? item.name : [])).sort(),
    );
  });

  test.serial(`the ${name} ABI says truly which calls are private and which are payable`, async (t) => {
    const calls = functions.filter(({ kind }) => kind === "call");
    // The caller and the deposit are checked before the arguments, and these are not JSON.
    const options = { deposit: 1n, gas: 20n * TGAS };
    const outcomes = await chain.together(calls.map((call) => stranger.prepare(contract, call.name, "{", options)));
    const modifierOf = { Unauthorized: ["private"], NotPayable: [], InvalidJson: ["payable"] };
    t.deepEqual(
      calls.map((call) => [call.name, call.modifiers?.filter((modifier) => modifier !== "init") ?? []]),
      calls.map((call, index) => [call.name, modifierOf[outcomes[index].error?.code]]),
    );
  });
}

test("the plain build returns the same ABI", async (t) => {
  t.deepEqual(await fetchAbi(await chain.deploy("plain", "plain/linkdrop")), readJson("build/linkdrop.abi.json"));
});

test("near-api-js makes a contract's methods from the ABI, and checks their arguments by it", async (t) => {
  const { connection } = new Near({ networkId: "sandbox", nodeUrl: chain.rpcUrl });
  const contract = new Contract(connection, poap.id, { abi: await fetchAbi(poap), viewMethods: [], changeMethods: [] });
  t.is(await contract.nft_supply_for_owner({ account_id: stranger.id }), "0");
  await t.throwsAsync(contract.nft_supply_for_owner({ account_id: 7 }), { message: /account_id/ });
});

test("the linkdrop contract stays under 400 kB", (t) => {
  t.true(readWasm("linkdrop").length < 400_000);
});

const standardsOf = ({ standards }) => standards.map(({ standard, version }) => `${standard} ${version}`);

test("the linkdrop contract lists its standards beside the version and link that its owner set", async (t) => {
  t.like(await linkdrop.view("contract_source_metadata"), { version: "", link: "" });
  const contract_metadata = { version: "7", link: "https://example.com/source" };
  await linkdrop.call(linkdrop, "new", { contract_metadata });
  const metadata = await linkdrop.view("contract_source_metadata");
  t.like(metadata, { ...contract_metadata, build_info: null });
  const nfts = ["nep171 1.0.0", "nep177 1.0.0", "nep178 1.0.0", "nep181 1.0.0", "nep199 2.0.0"];
  t.deepEqual(standardsOf(metadata), [...nfts, "nep297 1.0.0", "nep330 1.2.0", "nep452 1.0.0"]);
});

test("the POAP contract gives the package's version and the NFT standards", async (t) => {
  const metadata = await poap.view("contract_source_metadata");
  t.like(metadata, { version: readJson("package.json").version, link: null, build_info: null });
  t.deepEqual(
    metadata.standards.map(({ standard }) => standard),
    ["nep171", "nep177", "nep178", "nep181", "nep199", "nep297", "nep330"],
  );
});

test("the trial contract lists no standard but NEP-330", async (t) => {
  const metadata = await trial.view("contract_source_metadata");
  t.like(metadata, { link: null, build_info: null });
  t.deepEqual(standardsOf(metadata), ["nep330 1.2.0"]);
});

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { root, scratchProject } from "./scratch.js";

const { scratch, compiler } = scratchProject(test);

/** A contract whose one call has this wire type. `types` are declared beside it. */
function contractWith(name, method, types = "") {
  const [entry, wire, output] = [".ts", "-wire.ts", ".json"].map((ending) => join(scratch, name + ending));
  writeFileSync(entry, "class Contract { @call({ payableFunction: true }) act() {} }");
  writeFileSync(wire, `${types}\nexport interface ViewMethods {}\nexport interface ChangeMethods {\n${method} }`);
  return { name, entry, wire, output };
}

async function abiOf(target) {
  await compiler.describe(target);
  return JSON.parse(readFileSync(target.output, "utf8")).body;
}

test.serial("a contract and its ABI built at another path are the same, byte for byte", async (t) => {
  cpSync(join(root, "src/contracts"), join(scratch, "contracts"), { recursive: true });
  const [entry, wire, nativeModule] = ["trial/index.ts", "trial/wire.ts", "shared/native/index.ts"].map((path) =>
    join(scratch, "contracts", path),
  );
  const [abi, output] = [join(scratch, "trial.json"), join(scratch, "trial.wasm")];
  await compiler.describe({ name: "trial", entry, wire, output: abi });
  await compiler.build({ entry, nativeModule, abi, output });
  t.true(readFileSync(output).equals(readFileSync(join(root, "build/trial.wasm"))));

  // Only types are in that file, so nothing but the ABI ties the wasm to it.
  const sharedWire = join(scratch, "contracts/shared/wire.ts");
  writeFileSync(sharedWire, readFileSync(sharedWire, "utf8").replace("type Decimal = string", "type Decimal = number"));
  t.false((await compiler.describe({ name: "trial", entry, wire, output: abi })).wasCached);
  t.false((await compiler.build({ entry, nativeModule, abi, output })).wasCached);
  t.true((await compiler.describe({ name: "trial", entry, wire, output: abi })).wasCached);
});

test.serial("an ABI keeps a method's comment, its modifiers and the names of its types", async (t) => {
  const method = "/** Pays.\n * @init */ act: { args: { amount: Decimal }; result: Receipt[] };";
  const types = "/** Digits. */ type Decimal = string; interface Receipt { paid: Decimal; note?: string }";
  const { functions, root_schema } = await abiOf(contractWith("named", method, types));
  const decimal = { $ref: "#/definitions/Decimal" };
  t.deepEqual(functions, [
    {
      name: "act",
      doc: "Pays.",
      kind: "call",
      modifiers: ["init", "payable"],
      params: { serialization_type: "json", args: [{ name: "amount", type_schema: decimal }] },
      result: { serialization_type: "json", type_schema: { type: "array", items: { $ref: "#/definitions/Receipt" } } },
    },
  ]);
  t.deepEqual(root_schema.definitions, {
    Decimal: { type: "string", description: "Digits." },
    Receipt: { type: "object", required: ["paid"], properties: { paid: decimal, note: { type: "string" } } },
  });
});

test.serial("arguments of several shapes become one list, in which only the common ones cannot be null", async (t) => {
  const method = "act: { args: { id: number } & ({ key: string } | { all: boolean }); result: undefined };";
  const [act] = (await abiOf(contractWith("shapes", method))).functions;
  t.deepEqual(act.params.args, [
    { name: "id", type_schema: { type: "integer" } },
    { name: "key", type_schema: { type: ["null", "string"] } },
    { name: "all", type_schema: { type: ["boolean", "null"] } },
  ]);
  t.is(act.doc, "Needs { id, key } or { id, all }.");
  t.is(act.result, undefined);
});

test.serial("a type that is not JSON, or that does not resolve, fails the build", async (t) => {
  const refused = (method, message) => t.throwsAsync(abiOf(contractWith("refused", method)), { message });
  await refused("act: { args: { run: () => void }; result: undefined };", /cannot describe the type \(\) => void/);
  await refused("act: { args: Missing; result: undefined };", /cannot describe the args of act/);
});

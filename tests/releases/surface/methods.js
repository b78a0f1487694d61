// What each contract's wasm exports. Callbacks count, since a call in flight names them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { byContract } from "./checkout.js";

export const take = (checkout) =>
  byContract((contract) =>
    WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(join(checkout, "build", `${contract}.wasm`))))
      .filter(({ kind }) => kind === "function")
      .map(({ name }) => name),
  );

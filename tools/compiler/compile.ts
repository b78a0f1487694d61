import { Zstd } from "@hpcc-js/wasm-zstd";
import { bundle } from "./bundle";
import { leanEngine } from "./lean";
import { snapshotContract } from "./lean/contract";
import { nativeHelpers } from "./lean/helpers";
import { stockEngine } from "./stock";
import { plainContract } from "./stock/contract";
import type { Made, Target } from "./targets";
import { readText, type Toolchain } from "./toolchain";
import { checkNearLimits } from "./wasm/limits";
import { encodeModule } from "./wasm/module";

const ZSTD_LEVEL = 19;

export async function compile(target: Target, toolchain: Toolchain): Promise<Made> {
  const [program, engine] = await Promise.all([
    bundle(target.entry, target.plain ? [] : [nativeHelpers(target.nativeModule)]),
    target.plain ? toolchain.once(stockEngine) : toolchain.once(leanEngine),
  ]);
  let abi: Uint8Array | undefined;
  if (target.abi) {
    const json = readText(target.abi);
    program.inputs.set(target.abi, json);
    abi = (await Zstd.load()).compress(Buffer.from(JSON.stringify(JSON.parse(json))), ZSTD_LEVEL);
  }
  const module = await (engine instanceof Uint8Array
    ? plainContract(engine, program, abi)
    : snapshotContract(engine, program, abi));
  const wasm = encodeModule(module, { withNames: target.withNames });
  checkNearLimits(wasm);
  return { contents: wasm, inputs: program.inputs };
}

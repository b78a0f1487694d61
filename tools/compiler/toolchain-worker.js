// Runs clang and binaryen, which would block the main thread for a minute. See toolchain.ts.
import { parentPort, workerData } from "node:worker_threads";

async function clang({ args, files }) {
  const { runClang } = await import("@yowasp/clang");
  const messages = [];
  const collect = (bytes) => bytes && messages.push(Buffer.from(bytes));
  try {
    const options = { stdout: collect, stderr: collect, decodeASCII: false };
    return (await runClang(["clang", ...args, "-o", "output"], files, options)).output;
  } catch (error) {
    delete error.files;
    throw new Error(`clang failed:\n${Buffer.concat(messages)}`, { cause: error });
  }
}

async function optimize({ wasm, passes, shrinkLevel }) {
  const { default: binaryen } = await import("binaryen");
  const { MVP, SignExt, MutableGlobals, BulkMemory, BulkMemoryOpt, NontrappingFPToInt } = binaryen.Features;
  const module = binaryen.readBinary(wasm);
  module.setFeatures(MVP | SignExt | MutableGlobals | BulkMemory | BulkMemoryOpt | NontrappingFPToInt);
  binaryen.setDebugInfo(true);
  // The prebuilt libc uses instructions that older NEAR nodes reject.
  module.runPasses(["llvm-memory-copy-fill-lowering", "llvm-nontrapping-fptoint-lowering"]);
  module.setFeatures(MVP | SignExt | MutableGlobals);
  if (shrinkLevel !== undefined) {
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(shrinkLevel);
  }
  module.runPasses(passes);
  if (!module.validate()) throw new Error("The engine uses a wasm feature that NEAR may reject");
  return module.emitBinary();
}

parentPort.postMessage(await { clang, optimize }[workerData.tool](workerData));

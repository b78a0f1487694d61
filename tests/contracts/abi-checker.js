// Calls a contract, and checks each call's arguments and result against the ABI that the contract itself returns.
import { Zstd } from "@hpcc-js/wasm-zstd";
import Ajv from "ajv";
import { encodeArguments } from "../support/units.js";

export async function fetchAbi(contract) {
  const { result } = await contract.chain.provider.viewCallRaw(contract.id, "__contract_abi", "");
  return JSON.parse(Buffer.from((await Zstd.load()).decompress(Uint8Array.from(result))).toString());
}

/** The ABI allows fields that it does not list, so that a release can add some. Here one would be an omission. */
const withNoOtherFields = (schema) =>
  JSON.parse(JSON.stringify(schema), (_, part) =>
    part?.type === "object" ? { additionalProperties: false, ...part } : part,
  );

export class AbiChecker {
  #ajv = new Ajv({ allowUnionTypes: true, code: { optimize: false }, inlineRefs: false });
  #called = new Set();

  static async of(contract) {
    return new AbiChecker(contract, await fetchAbi(contract));
  }

  constructor(contract, abi) {
    this.contract = contract;
    this.functions = withNoOtherFields(abi.body.functions);
    this.#ajv.addSchema(withNoOtherFields(abi.body.root_schema), "root");
  }

  /** The methods that have not been called through this checker. */
  get uncalled() {
    return this.functions.filter(({ name }) => !this.#called.has(name));
  }

  view(method, args = {}) {
    return this.#checked("view", method, args, () => this.contract.view(method, args));
  }

  /** The call must succeed. Takes the options of `Account.call`, and gives the result. */
  call(signer, method, args = {}, options = {}) {
    const send = async () => (await signer.call(this.contract, method, args, options)).value;
    return this.#checked("call", method, args, send);
  }

  /** An argument that is left out counts as null. */
  checkArguments(method, args) {
    const given = JSON.parse(encodeArguments(args));
    const listed = this.#find(method).params?.args ?? [];
    const unlisted = Object.keys(given).filter((name) => !listed.some((argument) => argument.name === name));
    if (unlisted.length > 0) throw new Error(`The ABI of ${method} lacks the arguments ${unlisted.join(", ")}`);
    for (const { name, type_schema } of listed) this.#validate(`${method}: ${name}`, type_schema, given[name] ?? null);
  }

  async #checked(kind, method, args, send) {
    const described = this.#find(method);
    if (described.kind !== kind) throw new Error(`The ABI calls ${method} a ${described.kind}`);
    this.checkArguments(method, args);
    const result = await send();
    if (described.result) this.#validate(`${method}: result`, described.result.type_schema, result);
    else if (result !== undefined) throw new Error(`${method} gave a result, and its ABI has none`);
    this.#called.add(method);
    return result;
  }

  #find(method) {
    const described = this.functions.find(({ name }) => name === method);
    if (!described) throw new Error(`The ABI lacks ${method}`);
    return described;
  }

  #validate(label, schema, value) {
    const inRoot = JSON.parse(JSON.stringify(schema).replaceAll('"#/definitions/', '"root#/definitions/'));
    if (this.#ajv.validate(inRoot, value)) return;
    throw new Error(`${label} does not fit the ABI: ${JSON.stringify(this.#ajv.errors)} in ${JSON.stringify(value)}`);
  }
}

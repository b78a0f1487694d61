import bs58 from "bs58";
import type { FunctionCall } from "../../protocol/actions";
import { sha256 } from "../../protocol/hash";
import type { HostFunctions } from "../call";
import { hostError } from "../errors";
import { append, methodName } from "./actions";
import { addReceipt } from "./promises";

/** Callbacks that wait until the contract resumes them, or until they time out (NEP-519). */
export const yieldFunctions: HostFunctions = {
  promise_yield_create(call, nameLength, namePointer, argsLength, argsPointer, gas, weight, register) {
    call.begin("promise_yield_create");
    call.gas.pay("yield_create_base");
    const method = methodName(call, call.readBytes(nameLength, namePointer));
    const args = call.readBytes(argsLength, argsPointer);
    const action: FunctionCall = { type: "FunctionCall", method, args, gas: Number(gas), deposit: 0n };
    call.gas.pay("yield_create_byte", Buffer.byteLength(method) + args.length);
    call.gas.spend(0, action.gas);

    const { accountId, randomSeed } = call.context;
    const dataId = sha256(`${randomSeed.toString("hex")} yield ${call.receipts.length}`);
    const receipt = { receiverId: accountId, actions: [], after: [], yieldId: bs58.encode(dataId) };
    const promise = addReceipt(call, receipt, [accountId]);
    append(call, promise, action);
    if (weight > 0n) call.weighted.push({ action, weight });
    call.writeRegister(register, dataId);
    return promise;
  },

  promise_yield_resume(call, idLength, idPointer, payloadLength, payloadPointer) {
    call.begin("promise_yield_resume");
    call.gas.payFor("yield_resume", Number(payloadLength));
    const [id, payload] = [call.readBytes(idLength, idPointer), call.readBytes(payloadLength, payloadPointer)];
    const limit = call.limits.max_yield_payload_size;
    if (payload.length > limit) throw hostError("YieldPayloadLength", { length: payload.length, limit });
    if (id.length !== 32) throw hostError("DataIdMalformed");

    const dataId = bs58.encode(id);
    const isWaiting = call.context.isYielded(dataId) || call.receipts.some(({ yieldId }) => yieldId === dataId);
    if (isWaiting) call.resumed.push({ dataId, payload });
    return isWaiting;
  },
};

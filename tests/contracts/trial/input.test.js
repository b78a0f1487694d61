// Generated arguments and replies, plain and as Keypom's client wraps them: a named error or the right result.
import test from "ava";
import fc from "fast-check";
import { awkwardText, garbled, parsedByNode, repliesLike, sample, trapsIn } from "../../support/generated.js";
import { near, newKey, startChainWith, TGAS } from "../../support/index.js";
import { anyValue, spoilt, toJson, wrongValuesAt } from "../linkdrop/safety/support/mutations.js";
import { call, sendInBlocks } from "../linkdrop/safety/support/sender.js";

const { chain, app, rogue, funder } = await startChainWith("app", "rogue", "funder");

const RULES = { contracts: `${app},${rogue}`, amounts: "5,*", methods: "record,*", funder: funder.id, floor: "0" };
const [account, blank] = await Promise.all([1, 2].map(() => chain.deploy(undefined, "trial", { balance: near(900) })));
await account.call(account, "setup", RULES);
test.after.always(() => chain.stop());

const wrap = (fields) => Object.fromEntries(Object.entries(fields).map(([name, v]) => [`|kP|${name}`, `${v}|kS|`]));
const GAS = 9n * TGAS;
const plainCall = (receiver, params) => ({
  "transactions!": [{ "receiverId!": receiver, "actions!": [{ "type!": "FunctionCall", "params!": params }] }],
});
const wrappedCall = (receiver, params) => ({
  transactions: [{ "|kR|": receiver, actions: [{ "|kA|": "FunctionCall", params: wrap(params) }] }],
});

const WRAPPED_CALL = wrappedCall(app, { methodName: "record", deposit: 1 });
// Gas may also be a bare number, which would be wrong for the other wrapped fields.
WRAPPED_CALL.transactions[0].actions[0].params["|kP|gas"] = GAS;

const CASES = [
  ["setup", { "contracts!": `${app}`, "amounts!": "*", "methods!": "a", "funder!": funder, "floor!": 0n, repay: 1n }],
  ["setup", wrap({ ...RULES, repay: 1, starting_balance: 9 })],
  ["execute", plainCall(app, { "methodName!": "record", "gas!": GAS, deposit: 1n, argsBase64: "e30=" })],
  ["execute", WRAPPED_CALL],
  ["create_account_and_claim", { "new_public_key!": newKey() }],
];

/** A stranger's `setup` is parsed in full and then fails for want of seals, so `blank` stays blank. */
async function send(method, inputs) {
  const [signer, receiver] = method === "setup" ? [funder, blank] : [account, account];
  const [outcomes] = await sendInBlocks(chain, [inputs.map((input) => call(signer, receiver, method, input))]);
  return outcomes.map((outcome, index) => ({
    input: `${method} ${inputs[index]}`.slice(0, 400),
    code: outcome.receipts[0].error?.code,
    traps: trapsIn(outcome, receiver),
  }));
}

const INPUT_ERRORS = /^(Invalid(Argument|PublicKey|Json)|LimitExceeded|ActionNotAllowed)$/;

test.serial("the arguments that these tests spoil are valid", async (t) => {
  for (const [method, args] of CASES) {
    const [{ code }] = await send(method, [toJson(args)]);
    t.is(code, method === "create_account_and_claim" ? "FloorNotReached" : undefined);
  }
});

test.serial("a wrong value in any place gets an error that says so", async (t) => {
  for (const [method, args] of CASES) {
    const results = await send(method, spoilt(method, args, wrongValuesAt, 6));
    t.deepEqual(
      results.filter(({ code }) => !INPUT_ERRORS.test(code)),
      [],
    );
  }
});

test.serial("no JSON in any place and no garbled byte traps, and only what is no JSON is called so", async (t) => {
  for (const [method, args] of CASES) {
    const inputs = [...spoilt(method, args, () => anyValue, 4), ...sample(garbled(toJson(args)), 40, method)];
    const isMisjudged = ({ code }, index) =>
      inputs[index].length > 0 && (code === "InvalidJson") !== (parsedByNode(inputs[index]) === undefined);
    const results = await send(method, inputs);
    t.deepEqual(
      results.filter((result, index) => result.traps.length > 0 || isMisjudged(result, index)),
      [],
    );
  }
});

test.serial("any text reaches the app unchanged, plain or wrapped", async (t) => {
  const texts = sample(
    fc.array(awkwardText).map((parts) => parts.join("")),
    20,
  );
  const inputs = texts.flatMap((args) =>
    [plainCall, wrappedCall].map((encode) => toJson(encode(app, { methodName: "record", gas: 30n * TGAS, args }))),
  );
  const before = await app.view("get_call_count");
  await send("execute", inputs);
  t.deepEqual(
    (await app.calls(before)).map(({ args }) => args),
    texts.flatMap((text) => Array(2).fill(text.toWellFormed())),
  );
});

test.serial("any reply is passed on as it is, and its deposit counts unless it is false", async (t) => {
  const unspent = async () => BigInt((await account.view("get_rules")).current_floor);
  const input = toJson(plainCall(rogue, { methodName: "act", gas: 30n * TGAS, deposit: near(0.1) }));
  for (const text of sample(repliesLike("false"), 20)) {
    const before = await unspent();
    const behave = call(funder, rogue, "set_behaviour", { method: "act", behaviour: { kind: "answer", text } });
    const [, [{ raw }]] = await sendInBlocks(chain, [[behave], [call(account, account, "execute", input)]]);
    t.deepEqual(raw.status, { SuccessValue: Buffer.from(text).toString("base64") });
    t.is(before - (await unspent()) > near(0.1), text !== "false", text);
  }
});

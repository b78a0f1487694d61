// Loaded before an example. Its requests to testnet's node go to TEST_CHAIN instead, and any other request ends it.
const realFetch = globalThis.fetch;

globalThis.fetch = (url, options) => {
  if (new URL(url).host === "test.rpc.fastnear.com") return realFetch(process.env.TEST_CHAIN, options);
  console.error(`The example asked for ${url}.`);
  process.exit(1);
};

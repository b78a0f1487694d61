/**
 * Makes a provider send the queries of one turn of the event loop in one request, because a round trip costs more than
 * most queries do. One that fails is asked again by itself, so that the provider throws its usual error.
 */
export function batchQueries(provider) {
  const send = provider.sendJsonRpc.bind(provider);
  let batch = null;

  function openBatch() {
    const queries = [];
    const results = new Promise(setImmediate).then(() => {
      batch = null;
      return queries.length > 1 ? send("localnet_query_many", { queries }) : [];
    });
    return { queries, results };
  }

  provider.sendJsonRpc = async (method, params) => {
    if (method !== "query") return send(method, params);
    const { queries, results } = (batch ??= openBatch());
    const index = queries.push(params) - 1;
    return (await results)[index] ?? send(method, params);
  };
}

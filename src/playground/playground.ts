// A world that stays up for people to try things in: the embedded chain, and the claim page beside it.
import { type Localnet, type LocalnetOptions, startLocalnet } from "../../tools/localnet/index";
import { LOCALNET, localPageUrl } from "../campaign/localnet";
import { deployPoap } from "../client/tickets/deploy-poap";
import { packageFile, shippedWasm } from "../package-files";
import { siteFiles } from "../web/site";
import { type FileServer, serveFiles } from "./serve";
import { addTwinTokens } from "./twins";
import { setUpWorld, type World, type WorldOptions } from "./world";

export interface PlaygroundOptions extends Pick<LocalnetOptions, "port" | "harsh">, Pick<WorldOptions, "keyFor"> {
  /** The claim page's port, or 0 for any. By default, it is the one after the chain's. */
  pagePort?: number;
}

export interface Playground extends Localnet {
  pageUrl: string;
  /** Its clients talk to the chain itself, and so go round a harsh network's pool. */
  world: World;
}

export const serveClaimPage = (rpcUrl: string, port?: number): Promise<FileServer> =>
  serveFiles(siteFiles({ assetsFolder: packageFile("build", "web"), network: "localnet", rpcUrls: [rpcUrl] }), port);

/** The world also has the POAP contract. A harsh one has testnet's registrar and the twin tokens too. */
export async function startPlayground(options: PlaygroundOptions = {}): Promise<Playground> {
  const { port, pagePort, harsh, keyFor } = options;
  let world!: World;
  const chain = await startLocalnet({
    port,
    harsh,
    async setUp(instant) {
      world = await setUpWorld(instant, { keyFor, registrar: harsh ? shippedWasm("fixtures/registrar") : undefined });
      await deployPoap(await world.newAccount(LOCALNET.poapId), LOCALNET.poapId, shippedWasm("poap"));
      if (harsh) await addTwinTokens(world);
    },
  });
  try {
    const page = await serveClaimPage(chain.rpcUrl, pagePort ?? Number(new URL(localPageUrl(chain.rpcUrl)).port));
    const stop = async () => void (await Promise.all([page.stop(), chain.stop()]));
    return { ...chain, pageUrl: page.url, world, stop };
  } catch (error) {
    await chain.stop();
    // The chain took any free port, and the one after it happened to be taken.
    const isBadLuck = !port && pagePort === undefined && (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    if (isBadLuck) return startPlayground(options);
    throw error;
  }
}

// The dashboard without its screens: tests call what the screens call.
import * as store from "../../../src/web/dashboard/jobs/store";
import * as wallet from "../../../src/web/dashboard/wallet";

const jobs = await import("../../../src/web/dashboard/jobs");
Object.assign(window, { engine: { ...store, ...wallet, ...jobs } });

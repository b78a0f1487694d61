// A trial account is never upgraded: it names its code by hash, and keeps that code until its exit removes it. So an
// upgrade is a newer client beside released code, and these are the client's own tests of trials against that code.
import { FIRST_RELEASE, useReleased } from "../support/releases.js";

useReleased("trial", FIRST_RELEASE);
useReleased("linkdrop", FIRST_RELEASE);
await import("../client/trial/client.test.js");

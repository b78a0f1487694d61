// The client's own tests of drops, against a released linkdrop contract that nobody has upgraded.
import { FIRST_RELEASE, useReleased } from "../support/releases.js";

useReleased("linkdrop", FIRST_RELEASE);
await import("../client/drops.test.js");

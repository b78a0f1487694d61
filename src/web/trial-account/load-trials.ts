import { fetched } from "../fetched-code";

/** It brings all the code that signs and sends, which an offer does not need. */
export const loadTrials = () => fetched(import("../../client/trial/claim"));

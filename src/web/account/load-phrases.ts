import { fetched } from "../fetched-code";

/** The word list is large, and an offer does not need it. */
export const loadPhrases = () => fetched(import("./phrase"));

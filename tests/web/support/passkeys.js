/** Passkeys need a host name. */
export const onLocalhost = (url) => url.replace("127.0.0.1", "localhost");

/** Hides the PRF output of sign-ins, as the providers do that give it at creation only. */
function withholdAtSignIn() {
  const { getClientExtensionResults } = PublicKeyCredential.prototype;
  PublicKeyCredential.prototype.getClientExtensionResults = function () {
    const results = getClientExtensionResults.call(this);
    if (this.response instanceof AuthenticatorAssertionResponse) return {};
    window.bytesAtCreation = results.prf?.results?.first.byteLength;
    return results;
  };
}

/** Gives an open tab Chromium's virtual authenticator. `prf` is "always", "at-creation" or "never". */
export async function addAuthenticator(page, { prf = "always", isSynced = true } = {}) {
  const session = await page.context().newCDPSession(page);
  await session.send("WebAuthn.enable");
  const { authenticatorId } = await session.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      ctap2Version: "ctap2_1",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
      hasPrf: prf !== "never",
      defaultBackupEligibility: isSynced,
    },
  });
  if (prf === "at-creation") await page.evaluate(withholdAtSignIn);
  return {
    passkeys: async () => (await session.send("WebAuthn.getCredentials", { authenticatorId })).credentials,
    /** Whether the visitor's fingerprint is accepted. */
    setVerified: (isUserVerified) => session.send("WebAuthn.setUserVerified", { authenticatorId, isUserVerified }),
  };
}

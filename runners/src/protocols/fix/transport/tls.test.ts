import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "node:tls";
import { beforeAll, describe, expect, it } from "vitest";
import { findProgram, has } from "../../../../../test-support/needs.ts";
import { loggedOnClient, newClient, order, startClient, startServer } from "../testing/services.ts";

describe.runIf(has("openssl", findProgram("openssl")))("TLS", () => {
  const made = {};

  beforeAll(() => {
    const cwd = mkdtempSync(join(tmpdir(), "tarpon-tls-"));
    const openssl = (words) => execFileSync("openssl", words.split(" "), { cwd, stdio: "pipe" });
    const issue = (name, extra = "") => {
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem${extra}`,
      );
      const [sslCertificate, sslPrivateKey] = ["pem", "key"].map((end) =>
        readFileSync(join(cwd, `${name}.${end}`), "utf8"),
      );
      made[name] = { useSSL: true, sslCertificate, sslPrivateKey };
    };
    const signed = " -CA authority.pem -CAkey authority.key";
    issue("authority");
    issue("stranger");
    issue("venue", `${signed} -addext subjectAltName=IP:127.0.0.1,DNS:venue.test`);
    issue("trader", signed);
    made.keyStore = openssl("pkcs12 -export -in trader.pem -inkey trader.key -passout pass:opensesame").toString(
      "base64",
    );
    made.trusting = { useSSL: true, sslTrustedCertificates: made.authority.sslCertificate };
    rmSync(cwd, { recursive: true });
  });

  async function trades(server, settings) {
    const { client, host } = await loggedOnClient((await startServer(server)).port, settings);
    await client.send(order("A"));
    await host.until(() => host.ids().length);
    expect(host.ids()).toEqual(["A"]);
  }

  async function refusal(serverSettings, settings) {
    const server = await startServer(serverSettings);
    const { client, host } = await startClient(server.port, settings);
    await host.until(() => host.events.length);
    expect(server.host.receivable().length).toBe(0);
    return { reason: client.whyNotConnected, server };
  }

  it("trades with a verified server, by address or by sslServerName", async () => {
    await trades(made.venue, made.trusting);
    await trades(made.venue, { ...made.trusting, sslServerName: "venue.test" });
  });

  it("refuses an unknown authority, unless sslVerify is off", async () => {
    expect((await refusal(made.venue, { useSSL: true })).reason).toMatch(
      /certificate is not trusted .* see sslTrustedCertificates/,
    );
    await trades(made.venue, { useSSL: true, sslVerify: false });
  });

  it.each(["other.test", "127.0.0.2"])("refuses a certificate that is not for %s", async (sslServerName) => {
    expect((await refusal(made.venue, { ...made.trusting, sslServerName })).reason).toContain(
      "does not match certificate",
    );
  });

  it("takes a client certificate as PEM, as PEM on one line, or as PKCS#12", async () => {
    const server = { ...made.venue, ...made.trusting };
    const sslKeyStore = (made.trader.sslCertificate + made.trader.sslPrivateKey).replaceAll("\n", " ");
    await trades(server, { ...made.trusting, ...made.trader });
    await trades(server, { ...made.trusting, sslKeyStore });
    await trades(server, { ...made.trusting, sslKeyStore: made.keyStore, sslKeyStorePassword: "opensesame" });
  });

  it("turns away a client with no certificate, or a stranger's", async () => {
    const server = { ...made.venue, ...made.trusting };
    expect((await refusal(server, made.trusting)).reason).toContain("demands a client certificate");
    const stranger = await refusal(server, { ...made.trusting, ...made.stranger });
    await stranger.server.host.said(/Refused a TLS connection: its certificate is not trusted/);
    expect(stranger.reason).toContain("client certificate");
  });

  it("points at useSSL when only one side has it", async () => {
    expect((await refusal(made.venue, {})).reason).toContain("useSSL");
    expect((await refusal({}, made.trusting)).reason).toContain("useSSL");
  });

  it("keeps to sslEnabledProtocols and sslCipherSuites", async () => {
    const server = {
      ...made.venue,
      sslEnabledProtocols: "TLSv1.2",
      sslCipherSuites: "TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384",
    };
    const socket = connect({
      host: "127.0.0.1",
      port: (await startServer(server)).port,
      ca: made.authority.sslCertificate,
    });
    await once(socket, "secureConnect");
    expect([socket.getProtocol(), socket.getCipher().name]).toEqual(["TLSv1.2", "ECDHE-ECDSA-AES256-GCM-SHA384"]);
    socket.destroy();
    expect((await refusal(server, { ...made.trusting, sslEnabledProtocols: "TLSv1.3" })).reason).toMatch(
      /TLS failed .*protocol version/,
    );
  });

  it("says what is wrong with its settings, and opens no file for a tenant", async () => {
    for (const [settings, reason] of [
      [{ sslKeyStore: "/keys/trader.p12" }, "no files are opened here"],
      [{ sslKeyStore: made.keyStore, sslKeyStorePassword: "wrong" }, "sslKeyStorePassword cannot be used"],
      [{ sslCertificate: made.trader.sslCertificate }, "go together"],
      [{ ...made.trader, sslPrivateKey: made.venue.sslPrivateKey }, "cannot be used"],
      [{ sslTrustedCertificates: made.venue.sslPrivateKey }, "holds no certificate"],
      [{ sslEnabledProtocols: "SSLv3" }, 'has "SSLv3"'],
      [{ sslCipherSuites: "ROT13" }, 'has "ROT13"'],
    ]) {
      expect(() => newClient({ useSSL: true, ...settings })).toThrow(reason);
    }
    await expect(startServer({ useSSL: true })).rejects.toThrow("A server with useSSL needs sslKeyStore");
  });
});

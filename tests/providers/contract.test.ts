import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bareServer, connect, message, peers, sendInChild, started } from "./peers.js";

describe.each(peers)("$name", (peer) => {
  async function setUp({ fault, env, timeoutMs } = {}) {
    const server = await started(peer.start({ fault }));
    return { server, adapter: connect(peer.provider, { ...server.env, ...env }, timeoutMs) };
  }

  test("delivers every field intact", async () => {
    const { server, adapter } = await setUp();
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const headers = {
      "List-Unsubscribe": `<https://example.com/u?t=${"x".repeat(300)}>`,
      "X-Note": "Grüße 日",
    };
    const content = {
      subject: "O'Neil & Co, ü日😀 {{name}}",
      html: "<p>ü日😀</p>\n.\n",
      text: "ü日😀\n.\nend\n",
    };
    const outcome = await adapter.send({
      ...content,
      from: 'Acme, "The" Shop <hello@example.com>',
      to: "Zoë Müller, PhD <zoe@example.com>",
      cc: ["Bob <bob@example.com>", "ZOE@example.com"],
      bcc: ["audit@example.com"],
      replyTo: "help@example.com",
      headers,
      attachments: [
        { filename: "Rechnung ü.bin", content: new Uint8Array(bytes), contentType: "application/pdf" },
        { filename: "a.csv", content: "é,b", contentType: "text/csv" },
      ],
      sendId: "run:1/step ü",
    });
    expect(outcome).toEqual({ status: "sent", messageId: expect.any(String) });
    expect(server.mails).toMatchObject([content]);
    expect(await peer.read(server.mails[0])).toEqual({
      from: [['Acme, "The" Shop', "hello@example.com"]],
      to: [["Zoë Müller, PhD", "zoe@example.com"]],
      cc: [["Bob", "bob@example.com"]],
      bcc: ["audit@example.com"],
      replyTo: [["", "help@example.com"]],
      headers,
      files: [
        ["Rechnung ü.bin", "application/pdf", bytes],
        ["a.csv", "text/csv", Buffer.from("é,b")],
      ],
    });
  });

  test("a name holding CR LF and Bcc: adds no header", async () => {
    const { server, adapter } = await setUp();
    const name = "Ada\r\nBcc: eve@example.com";
    expect(await adapter.send({ ...message, to: `${name} <ada@example.com>` })).toMatchObject({
      status: "failed",
    });
    expect(await adapter.send({ ...message, subject: `Hi ${name}` })).toMatchObject({ status: "sent" });
    expect(server.mails).toMatchObject([{ subject: "Hi Ada Bcc: eve@example.com" }]);
  });

  test("many sends at once each arrive once", async () => {
    const { server, adapter } = await setUp();
    const addresses = Array.from({ length: 20 }, (_, index) => `user${index}@example.com`);
    const outcomes = await Promise.all(addresses.map((to) => adapter.send({ ...message, to, sendId: to })));
    expect(outcomes.map(({ status }) => status)).toEqual(addresses.map(() => "sent"));
    expect(server.mails.map(({ to }) => to).sort()).toEqual(addresses.sort());
  });

  test.each([
    ["retry", { status: "retry" }],
    ["failed", { status: "failed", reason: expect.stringContaining("No such address") }],
    ["quota", { status: "pause", cause: "quota" }],
    ["sender", { status: "pause", cause: "sender" }],
  ])("a refusal (%s) is one attempt, and the next send works", async (kind, expected) => {
    const { server, adapter } = await setUp({ fault: peer.refuse(peer.refusals[kind]) });
    expect(await adapter.send(message)).toMatchObject(expected);
    expect([peer.attempts(server), server.mails.length]).toEqual([1, 0]);
    server.fault = undefined;
    expect(await adapter.send(message)).toMatchObject({ status: "sent" });
  });

  test("a wrong key pauses, and stays out of the reason though the server quotes it", async () => {
    const { adapter } = await setUp({ env: { [peer.secret]: "SG.wrong-key-123" } });
    const outcome = await adapter.send(message);
    expect(outcome).toMatchObject({ status: "pause", cause: "credentials" });
    expect(outcome.reason).toContain(`[${peer.secret}]`);
    expect(outcome.reason).not.toContain("wrong-key");
  });

  test("a refused connection is a retry", async () => {
    const { server, adapter } = await setUp();
    await server.close();
    expect(await adapter.send(message)).toMatchObject({
      status: "retry",
      about: "provider",
      reason: expect.stringContaining("ECONNREFUSED"),
    });
  });

  test.each([
    ["never answers", () => {}],
    ["hangs up", (socket) => socket.destroy()],
  ])("a server that %s before the handshake is a retry", async (_, onSocket) => {
    const { port, sockets } = await bareServer(onSocket);
    const env = peer.url ? { [peer.url]: `https://127.0.0.1:${port}` } : { SMTP_PORT: String(port) };
    const { adapter } = await setUp({ env, timeoutMs: 4000 });
    expect(await adapter.send(message)).toMatchObject({ status: "retry", about: "provider" });
    // A silent SMTP port also gets one handshake, to see whether it expects TLS.
    expect(sockets.length).toBeLessThanOrEqual(peer.url ? 1 : 2);
  });

  test("a slow load of the SDK takes none of the attempt's time", async () => {
    const server = await started(peer.start());
    const sdk = await peer.provider.sdk.load();
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    async function load() {
      await vi.advanceTimersByTimeAsync(60_000);
      vi.useRealTimers();
      return sdk;
    }
    const adapter = connect({ ...peer.provider, sdk: { ...peer.provider.sdk, load } }, server.env);
    expect(await adapter.send(message)).toMatchObject({ status: "sent" });
  });

  test.each(["drop", "stall"])("a reply lost by a %s is unknown, and not repeated", async (how) => {
    const { server, adapter } = await setUp({
      fault: peer.lose(how),
      timeoutMs: how === "stall" ? 5000 : 20_000,
    });
    // Longer than the idle limit of a kept connection, which must not cut a slow answer short.
    const reason = expect.stringContaining(how === "stall" ? "timed out after 5000 ms" : "may have gone");
    expect(await adapter.send(message)).toMatchObject({ status: "unknown", reason });
    expect([peer.attempts(server), server.mails.length]).toEqual([1, 1]);
    server.fault = undefined;
    expect(await adapter.send(message)).toMatchObject({ status: "sent" });
  });

  test("a script that never closes the adapter finishes its sends, and exits", async () => {
    const { server } = await setUp();
    expect(await sendInChild(peer.name, server.env)).toMatchObject({ status: "sent" });
    expect(server.mails).toHaveLength(2);
  });
});

describe.each(peers.filter((peer) => peer.url))("$name over HTTP", (peer) => {
  test.each([
    [408, "retry"],
    [429, "retry"],
    [500, peer.name === "ses" ? "unknown" : "retry"],
    [503, "retry"],
    [502, "unknown"],
    [504, "unknown"],
    [307, "pause"],
    [404, "pause"],
    [413, "failed"],
  ])("%i is %s, as a page or as someone else's JSON", async (status, expected) => {
    const server = await started(peer.start());
    const adapter = connect(peer.provider, server.env);
    for (const body of ["<h1>Oops</h1>", { message: "Oops" }]) {
      server.fault = () => ({ status, body, headers: { location: `${server.url}/elsewhere` } });
      const outcome = await adapter.send(message);
      expect([outcome.status, outcome.about]).toEqual([
        expected,
        expected === "retry" ? "provider" : undefined,
      ]);
    }
    expect(server.requests).toHaveLength(2);
  });

  test.each(["drop", "stall"])("a %s on a connection that was used before is unknown", async (how) => {
    const server = await started(peer.start());
    const adapter = connect(peer.provider, server.env, how === "stall" ? 5000 : 20_000);
    await adapter.send(message);
    server.fault = peer.lose(how);
    expect(await adapter.send(message)).toMatchObject({ status: "unknown" });
    expect(server.mails).toHaveLength(2);
  });

  test("honours Retry-After", async () => {
    const { retry } = peer.refusals;
    const fault = () => ({ ...retry, headers: { ...retry.headers, "retry-after": "7" } });
    const server = await started(peer.start({ fault }));
    expect(await connect(peer.provider, server.env).send(message)).toMatchObject({ retryAfterMs: 7000 });
  });

  test("a timeout ends only its own send", async () => {
    const server = await started(
      peer.start({ fault: ({ raw }) => (raw.includes("slow@") ? "stall" : undefined) }),
    );
    const adapter = connect(peer.provider, server.env, 3000);
    const outcomes = await Promise.all(
      ["slow@example.com", message.to].map((to) => adapter.send({ ...message, to })),
    );
    expect(outcomes.map(({ status }) => status)).toEqual(["unknown", "sent"]);
  });

  test("an answer that stops halfway runs out of time too", async () => {
    const { port } = await bareServer((socket) =>
      socket.once("data", () => socket.write("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{")),
    );
    const server = await started(peer.start());
    const adapter = connect(peer.provider, { ...server.env, [peer.url]: `http://127.0.0.1:${port}` }, 2000);
    expect(await adapter.send(message)).toMatchObject({ status: "unknown" });
  });

  test("a base URL that is none pauses, and is named", async () => {
    const server = await started(peer.start());
    expect(
      await connect(peer.provider, { ...server.env, [peer.url]: "localhost:1" }).send(message),
    ).toMatchObject({
      status: "pause",
      reason: expect.stringContaining(peer.url),
    });
  });
});

import { symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { listen } from "../../editor/server/listen.js";
import { createOutbox } from "../../scaffolds/runtime/mail/outbox.js";
import { sharedBrowser } from "../support/browser.js";
import { read } from "../support/cli.js";
import {
  button,
  CONFIG,
  card,
  field,
  hostWith,
  mailShows,
  ONBOARDING,
  PROVIDER,
  post,
  startPreview,
  template,
} from "./support.js";

const open = sharedBrowser();
const EMPTIED = JSON.stringify({ provider: PROVIDER, automations: [] });

/** Unlike `fetch`, it sends the path and the Host header as they are given. */
function ask(port, path, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const answered = async (reply) => resolve({ status: reply.statusCode, body: await text(reply) });
    request({ host: "127.0.0.1", port, path, agent: false, ...options }, answered)
      .on("error", reject)
      .end(body);
  });
}

test("it listens on loopback only", async () => {
  const { addresses, close } = await listen(0, () => {});
  await close();
  expect(addresses.filter((address) => address !== "::1")).toEqual(["127.0.0.1"]);
});

test("a placeholder never takes a template's place, however the name is typed", async () => {
  const root = hostWith([ONBOARDING], { "emails/kept.tsx": template("Kept") });
  const { url } = await startPreview(root);
  for (const name of ["kept", "kept ", "kept.tsx"]) {
    const reply = await post(new URL("/api/placeholder", url), { name });
    expect((await reply.json()).error.code).toBe("exists");
  }
});

test("it refuses another Host, a write from another Origin, and a body past 5 MB", async () => {
  const root = hostWith([ONBOARDING]);
  const before = read(root, CONFIG);
  const { port, url } = await startPreview(root);
  const status = async (path, options) => (await ask(port, path, options)).status;
  for (const path of ["/", "/api/config", "/assets/main.js"]) {
    for (const name of ["localhost", "127.0.0.1"]) {
      expect(await status(path, { headers: { host: `${name}:${port}` } })).toBe(200);
    }
    for (const name of ["other.test", "localhost.other.test", "127.0.0.1.other.test"]) {
      expect(await status(path, { headers: { host: `${name}:${port}` } })).toBe(403);
    }
  }
  for (const path of ["config", "test-send", "init", "placeholder", "render"]) {
    for (const origin of ["https://other.test", "null", `http://localhost:${port + 1}`]) {
      expect(await status(`/api/${path}`, { method: "POST", body: EMPTIED, headers: { origin } })).toBe(403);
    }
  }

  const site = await listen(0, (_, response) =>
    response.setHeader("Content-Type", "text/html").end("<p>A site"),
  );
  onTestFinished(site.close);
  const page = await open(`http://localhost:${site.port}`, { expectedErrors: /403|CORS|ERR_FAILED/ });
  const fromSite = (init) =>
    page.evaluate(
      ([to, init]) =>
        fetch(to, init).then(
          ({ type }) => type,
          () => "blocked",
        ),
      [`${url}/api/config`, init],
    );
  expect(await fromSite({})).toBe("blocked");
  expect(await fromSite({ method: "POST", mode: "no-cors", body: EMPTIED })).toBe("opaque");

  const large = EMPTIED.padEnd(5 * 1024 * 1024 + 1);
  // The server answers and hangs up, so a client that is still writing gets EPIPE.
  for (const tooLarge of [
    { body: EMPTIED, headers: { "content-length": large.length } },
    { body: large, headers: { "transfer-encoding": "chunked" } },
  ]) {
    expect(await status("/api/config", { method: "POST", ...tooLarge })).toBe(413);
  }
  expect(read(root, CONFIG)).toBe(before);
  expect(await status("/api/config", { method: "POST", body: large.slice(0, 4_000_000) })).toBe(200);
});

test("it serves nothing of the host's but its static images", async () => {
  const root = hostWith([ONBOARDING], {
    ".env": "TOKEN=hush",
    "private.png": "hush",
    "emails/static/logo.png": "a picture",
    "emails/static/notes.txt": "hush",
    ".email/outbox/notes.txt": "hush",
  });
  symlinkSync(join(root, ".env"), join(root, "emails/static/link.png"));
  const { port } = await startPreview(root);
  expect(await ask(port, "/static/logo.png")).toEqual({ status: 200, body: "a picture" });
  const paths = [
    ...["/.env", "/.env?raw", `/@fs${root}/.env`, `/@fs/${root}/.env?import&raw`, "/@vite/client"],
    ...[`/${CONFIG}`, "/emails/welcome.tsx", "/static/notes.txt", "/static/link.png"],
    ...[
      "/static/../../private.png",
      "/static/..%2F..%2Fprivate.png",
      "/static/%2e%2e%5c%2e%2e%5cprivate.png",
    ],
    ...["/assets/..%2F..%2Fpackage.json", "/api/outbox/..%2F..%2F.env", "/api/outbox/notes.txt"],
  ];
  for (const path of paths) expect(await ask(port, path), path).toMatchObject({ status: 404 });
  for (const name of ["../.env", join(root, ".env")]) {
    const { body } = await ask(port, "/api/render", { method: "POST", body: JSON.stringify({ name }) });
    expect(JSON.parse(body).error.code).toBe("unknown_template");
  }
});

test("a script in a subject, a prop, a template or a received mail stays inert", async () => {
  const script = '<script>console.log("ran")</script><img src="data:," onerror="console.log(\'ran\')">';
  const steps = [{ id: "hello", type: "send", template: "raw", subject: script }];
  const root = hostWith([{ ...ONBOARDING, name: script, steps }], {
    "emails/raw.tsx": template("Raw", "<p dangerouslySetInnerHTML={{ __html: name }} />"),
  });
  const mail = { from: PROVIDER.from, to: "ada@example.com", subject: script, text: script, sendId: "1" };
  await createOutbox(root, () => {}).send({ ...mail, html: `${script}<p>Received</p>` });
  const { url } = await startPreview(root);
  const page = await open("about:blank", { expectedErrors: /Blocked script execution/ });
  const logged = [];
  page.on("console", (message) => logged.push(message.text()));
  await page.goto(url);

  expect(await card(page, "hello").innerText()).toContain(script);
  await button(page, "Props").click();
  await field(page, "name").fill(`${script}Typed`);
  await mailShows(page, "Typed");
  await page.getByRole("link", { name: "Inbox" }).click();
  await mailShows(page, "Received");
  await page.getByRole("article").getByRole("heading", { name: script }).waitFor();
  expect(logged.join()).toContain("Blocked script execution");
  expect(logged).not.toContain("ran");
});

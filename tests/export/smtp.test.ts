import { once } from "node:events";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { cli, read, tempDir } from "../support/cli.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { GO_MODULE, go } from "./support.js";

const example = (language) =>
  read(packageRoot, "docs/export.md").split(`\`\`\`${language}\n`)[1].split("\n```")[0];

test("the Go program in the docs serves its mail, and sends it by SMTP", async () => {
  const root = tempDir({ ...GO_MODULE, "emails/order.tsx": example("tsx"), "main.go": example("go") });
  expect((await cli(root, ["export", "--format", "go", "--out", "internal/emails"])).code).toBe(0);
  await go(root, ["build", "-o", "app", "."]);
  const server = await startSmtpServer();
  onTestFinished(() => server.close());
  const flags = ["-listen", "127.0.0.1:0", "-smtp", `127.0.0.1:${server.port}`];
  const app = execa(join(root, "app"), flags, { reject: false });
  onTestFinished(() => void app.kill());
  const url = String(await once(app.stdout, "data")).trim();

  const page = await (await fetch(url)).text();
  expect(page).toMatch(/Thank you, Zoë.*Tea &amp; cake \(2\).*<!--\[if mso\]>/);
  expect(server.mails).toEqual([]);
  expect((await fetch(url, { method: "POST" })).status).toBe(200);
  expect(server.mails).toMatchObject([{ to: "zoe@example.com", subject: "Your order, Zoë", html: page }]);
  expect(server.mails[0].text).toBe(
    "Thank you, Zoë\n\nTea & cake (2)\n\nSee the order https://example.com/orders/1",
  );
});

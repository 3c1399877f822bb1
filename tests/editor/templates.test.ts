import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { cli, TYPESCRIPT_APP, tempDir, writeFiles } from "../support/cli.js";
import { startSmtpServer } from "../support/smtp-server.js";
import {
  button,
  card,
  eventually,
  field,
  hostWith,
  mailShows,
  ONBOARDING,
  post,
  startPreview,
  template,
} from "./support.js";

const open = sharedBrowser();

test("a template, and a file that it imports by an alias, change on the page with no reload", async () => {
  const uses = (body) => template("Welcome", body, 'import { product } from "@/brand";');
  const root = hostWith([ONBOARDING], {
    "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
    "src/brand.ts": 'export const product = "Acme";',
    "emails/welcome.tsx": uses("<h1>Welcome to {product}</h1>"),
  });
  const page = await open((await startPreview(root)).url);
  await mailShows(page, "Welcome to Acme");
  await page.evaluate("window.sameLoad = true");
  writeFiles(root, { "emails/welcome.tsx": uses("<h1>Hello from {product}</h1>") });
  await mailShows(page, "Hello from Acme");
  writeFiles(root, { "src/brand.ts": 'export const product = "Zenith";' });
  await mailShows(page, "Hello from Zenith");

  writeFiles(root, { "src/brand.ts": "\n\nexport const product = ;" });
  await page.getByRole("alert").getByText("src/brand.ts:3").waitFor();
  await card(page, "hello").getByText("The template has an error").waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  await card(page, "nudge").click();
  await mailShows(page, "Still there, Ada?");
  await card(page, "hello").click();
  writeFiles(root, { "emails/welcome.tsx": template("Welcome", "{name.first.last}") });
  await page.getByRole("alert").getByText("emails/welcome.tsx:4").waitFor();

  writeFiles(root, { "emails/fresh.tsx": template("Fresh", '<a href="/pricing">Pricing</a>') });
  await page.getByRole("link", { name: "fresh" }).click();
  await field(page, "Findings").getByText("emails/fresh.tsx:4 · relative-url").waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  writeFiles(root, {
    "emails/fresh.tsx": template("Fresh", '<a href="https://acme.dev/pricing">Pricing</a>'),
  });
  await page.getByText("pass the checks").waitFor();
  expect(await page.evaluate("window.sameLoad")).toBe(true);
});

test("the preview has devices, parts, props, a size and a test send", async () => {
  const smtp = await startSmtpServer();
  onTestFinished(() => smtp.close());
  const root = hostWith([ONBOARDING]);
  const page = await open(`${(await startPreview(root, { env: smtp.env })).url}/templates/welcome`);
  await mailShows(page, "Welcome, Ada");
  await field(page, "Phone").check();
  expect((await page.locator("iframe").boundingBox()).width).toBe(375);
  await field(page, "name").fill("x".repeat(110_000));
  await page.getByText("Gmail will clip it").waitFor();
  await field(page, "JSON").check();
  await field(page, "Preview props").fill('{ "name": "Grace" }');
  await mailShows(page, "Welcome, Grace");
  await field(page, "Text").check();
  expect(await field(page, "The text part").inputValue()).toMatch(/^welcome, grace$/i);
  await field(page, "Source").check();
  expect(await field(page, "The HTML source").inputValue()).toContain("<h1>");

  await button(page, "Send a test").click();
  await field(page, "To").fill("me@example.com");
  await page.keyboard.press("Enter");
  await page.getByText("Nothing went to me@example.com").waitFor();
  expect([smtp.connections, readdirSync(join(root, ".email/outbox")).length]).toEqual([0, 1]);
  expect(await seriousFindings(page)).toEqual([]);
  await button(page, "Send for real through SMTP").dblclick();
  await page.getByText("Sent to me@example.com through SMTP").waitFor();
  expect(smtp.mails).toMatchObject([{ to: "me@example.com", html: expect.stringContaining("Grace") }]);
});

test("it renders what `render` does, and outlives a template that exits", async () => {
  const components = 'import { Button, Tailwind } from "react-email";';
  const body =
    '<Tailwind><Button className="p-4 text-red-500" href="https://acme.dev">{name} ✓</Button></Tailwind>';
  const root = hostWith([], {
    "emails/styled.tsx": template("Hi {{name}}", body, components),
    "emails/exits.tsx": template("Bye", "", "process.exit(1);"),
  });
  const { url } = await startPreview(root);
  const render = async (name) => (await post(`${url}/api/render`, { name })).json();
  expect((await render("exits")).error.message).toBe("emails/exits.tsx: It ended the process.");
  expect((await post(`${url}/api/check`, { name: "exits" })).status).toBe(422);
  const { subject, html, text } = (await cli(root, ["render", "styled", "--json"])).json;
  expect(html).toContain("padding");
  expect((await render("styled")).mail).toMatchObject({ subject, html, text });
});

test("with no config it shows sample data, says so, and runs Init", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  const { url, sample, warnings } = await startPreview(root);
  expect([sample, warnings]).toEqual([true, [expect.stringContaining("sample data")]]);
  const page = await open(url);
  await page.getByText("This is sample data.").waitFor();
  await mailShows(page, "Thanks for signing up");
  await field(page, "Subject").fill("Mine");
  await page.keyboard.press("Control+s");
  await page.getByText("Sample data isn’t saved").waitFor();
  expect(readdirSync(root).sort()).toEqual(["package.json", "tsconfig.json"]);

  await button(page, "Set up email").click();
  await field(page, "Install the packages now").uncheck();
  await button(page, "Run Init").click();
  await page.getByText("No automations yet").waitFor({ timeout: 60_000 });
  await eventually(() => page.locator(".notice").count()).toBe(0);
  expect(existsSync(join(root, "emails/welcome.tsx"))).toBe(true);
});

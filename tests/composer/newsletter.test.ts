import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { button } from "../editor/support.js";
import { expectSameMail, exportTo, GO_MODULE, renderInGo } from "../export/support.js";
import { run } from "../support/app.js";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { cli, read, writeFiles } from "../support/cli.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { linkPackages, load, OWN_MODULES, PACKAGES } from "../templates/support.js";
import { writeNewsletter } from "./newsletter.js";
import { SITE, sharedComposer, writer } from "./support.js";

const open = sharedBrowser();
const composer = sharedComposer(GO_MODULE);
const { root } = composer;

const DATA = {
  name: "O'Neil <b>",
  boxId: "7/a&b",
  coupon: "MAY-20",
  bags: [
    { name: "Huila", price: "$19" },
    { name: "Guji & friends", price: "$22" },
  ],
};

const SEND = `import { sendEmail } from "./lib/email.js";
await sendEmail({ to: "ada@acme.test", template: "spring", props: ${JSON.stringify(DATA)} });
await sendEmail({ to: "bo@acme.test", template: "spring", props: { boxId: "8", bags: [] } });
// @ts-expect-error: it needs boxId
export const wrong = () => sendEmail({ to: "cy@acme.test", template: "spring", props: { bags: [] } });
`;

/** The host has its production packages, and none of the editor's. */
async function compileAndSend(root, smtp) {
  expect((await cli(root, ["send", "--delay", "inline", "--yes", "--no-install"])).code).toBe(0);
  const runtime = ["nodemailer", "zod", "croner", "@libsql/client", "@types/node", "@types/react"];
  linkPackages(root, OWN_MODULES, [...PACKAGES, ...runtime]);
  writeFiles(root, { "main.ts": SEND });
  const flags = ["--outDir", "build", "--skipLibCheck", "--types", "node", "--noUnusedLocals"];
  await run(root, process.execPath, [join(OWN_MODULES, "typescript/bin/tsc"), ...flags]);
  await run(root, process.execPath, ["build/main.js"], { env: smtp.env });
  return smtp.waitForMails(2);
}

async function columnsAt(page, root, html, width) {
  await page.route(`${SITE}/**`, (route) =>
    route.fulfill({ body: readFileSync(join(root, "public", new URL(route.request().url()).pathname)) }),
  );
  await page.setViewportSize({ width, height: 900 });
  await page.setContent(html);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  return Promise.all([1, 2].map((index) => page.locator("img").nth(index).boundingBox()));
}

test("a newsletter is written, saved, compiled, sent and reopened, and every other action takes it", async () => {
  const smtp = await startSmtpServer();
  onTestFinished(smtp.close);
  const page = await open(composer.url);
  const mail = await writer(page);
  await writeNewsletter(mail);
  await mail.save();
  await page.getByRole("link", { name: "spring" }).waitFor();
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`.paper[data-dark=${colorScheme === "dark"}]`).waitFor();
    await mail.click(mail.body.locator("[data-image] img").first());
    expect(await page.getByRole("toolbar").getAttribute("aria-label")).toBe("Image");
    expect(await seriousFindings(page)).toEqual([]);
  }

  const files = () => ["spring.tsx", "spring.compose.json"].map((name) => read(root, `emails/${name}`));
  const [before, written] = [files(), await mail.body.textContent()];
  expect(before.join()).not.toContain("blob:");
  await page.reload();
  await button(page, "Saved").waitFor();
  await expect.poll(() => mail.body.textContent()).toBe(written);
  await mail.save();
  expect(files()).toEqual(before);

  const [full, bare] = await compileAndSend(root, smtp);
  expect(full.subject).toBe("Spring coffees for box 7/a&b");
  expect(full.text).toContain("Hi O'Neil <b>, three new lots");
  expect(full.text).toContain("Huila for $19\n\nGuji & friends for $22\n\n> As a thank-you, the code MAY-20");
  expect(full.html).toContain(`href="${SITE}/boxes/7%2Fa%26b?from=mail"`);
  expect(bare.text).toContain("Hi there,");
  expect(bare.text).toContain("Your next box\n\nChange my box");
  const images = readdirSync(join(root, "public/email")).map((name) => `${SITE}/email/${name}`);
  expect(images).toHaveLength(3);
  expect([...full.html.matchAll(/src="(.*?)"/g)].map(([, src]) => src).sort()).toEqual(images);

  const inbox = await open("about:blank");
  const [left, right] = await columnsAt(inbox, root, full.html, 800);
  expect([right.y, right.x > left.x + left.width]).toEqual([left.y, true]);
  const [above, below] = await columnsAt(inbox, root, full.html, 375);
  expect([below.x, below.y > above.y + above.height, above.width > 300]).toEqual([above.x, true, true]);

  expect((await cli(root, ["check", "spring", "--json"])).json.problems).toEqual([]);

  const rows = [1, 2, 3].map(
    (row) => `p${row}@acme.test,${row},"[{""name"":""Lot ${row}"",""price"":""$9""}]"`,
  );
  writeFiles(root, { "list.csv": ["email,boxId,bags", ...rows].join("\n") });
  const env = { ...smtp.env, UNSUBSCRIBE_BASE_URL: `${SITE}/stop`, UNSUBSCRIBE_SECRET: "secret" };
  const campaign = await cli(
    root,
    ["bulk", "--file", "list.csv", "--template", "spring", "--yes", "--json"],
    { env },
  );
  expect(campaign.json).toMatchObject({ sent: 3, render: { path: "fast" } });
  expect(smtp.mails.find(({ to }) => to === "p3@acme.test").text).toContain("Lot 3 for $9");

  expect((await exportTo(root, "go", "spring")).json).toMatchObject({ ok: true });
  const [inGo] = await renderInGo(root, [{ name: "spring", props: DATA }]);
  expectSameMail(inGo, await (await load(root, "spring")).render(DATA), "in Go");
});

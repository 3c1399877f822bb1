import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { button, field } from "../editor/support.js";
import { sharedBrowser } from "../support/browser.js";
import { read, writeFiles } from "../support/cli.js";
import { NARROW, picture, savedDocument, sharedComposer, writer } from "./support.js";

const open = sharedBrowser();
const composer = sharedComposer();
const { root, at } = composer;

/** Holds each upload back until the function that it gives is called. */
async function holdUploads(page) {
  let release = () => {};
  const released = new Promise((done) => {
    release = done;
  });
  await page.route("**/compose/image", (route) => released.then(() => route.continue()), { times: 1 });
  return release;
}

test("an upload shows a temporary picture, which a failure removes and neither an undo nor a save keeps", async () => {
  writeFiles(root, { ".env": "" });
  const page = await open(at("photos"), { ...NARROW, expectedErrors: /422|Failed to upload image/ });
  const mail = await writer(page);
  const pictures = mail.body.locator("[data-image] img");
  const small = await picture(page, "small.png", 120, 60, 10);
  await mail.type("Before");

  let release = await holdUploads(page);
  await mail.paste([{ name: "notes.png", buffer: Buffer.from("<svg onload=alert(1)>") }]);
  expect(await pictures.getAttribute("src")).toMatch(/^blob:/);
  release();
  await page.getByText("notes.png wasn’t uploaded. The file is not a PNG, JPEG, GIF or WebP.").waitFor();
  await pictures.waitFor({ state: "detached" });
  await mail.choose({
    ...small,
    name: "huge.png",
    buffer: Buffer.concat([small.buffer, Buffer.alloc(5 * 2 ** 20)]),
  });
  await page.getByText("huge.png wasn’t uploaded. It is larger than 5 MB.").waitFor();
  await pictures.waitFor({ state: "detached" });
  expect(existsSync(join(root, "public"))).toBe(false);

  release = await holdUploads(page);
  await mail.paste([small]);
  const saved = mail.save();
  await button(page, "Saving…").waitFor();
  release();
  await saved;
  const [file] = readdirSync(join(root, "public/email"));
  expect(savedDocument(root, "photos").content.at(-1).attrs).toMatchObject({
    src: `/email/${file}`,
    width: "120",
  });
  await page.getByText("Set EMAIL_IMAGE_BASE_URL").waitFor();

  await mail.press("Control+z");
  expect(await pictures.count()).toBe(0);
  await mail.press("Control+Shift+z");
  expect(await pictures.getAttribute("src")).toBe(`/email/${file}`);
});

test("a host's uploadImage gets the file; an image comes by address too, and takes its settings", async () => {
  const hook = (body) => ({
    "emails/_upload-image.ts": `export async function uploadImage({ bytes, name, type }) { ${body} }`,
  });
  rmSync(join(root, "public"), { recursive: true, force: true });
  writeFiles(root, hook('throw new Error("the bucket is full");'));
  const expectedErrors = /422|Failed to upload image|ERR_NAME_NOT_RESOLVED/;
  const page = await open(at("hooked"), { ...NARROW, expectedErrors });
  const mail = await writer(page);
  const file = await picture(page, "a.png", 80, 40, 10);
  await mail.paste([file]);
  await page.getByText("uploadImage failed: the bucket is full").waitFor();

  writeFiles(root, hook('return ["https://cdn.acme.dev", type, bytes.length, name].join("/");'));
  await mail.paste([file]);
  await mail.uploaded(1);
  await mail.slash("image by");
  await field(page, "Address").fill("blob:http://localhost/1");
  expect(await button(page, "Add the image").isDisabled()).toBe(true);
  await field(page, "Address").fill("http://printer.local/logo.png");
  await button(page, "Add the image").click();
  await mail.uploaded(2);
  await mail.click(mail.body.locator("[data-image]").last());
  const settings = { "Alt text": "Our logo", Width: "200", Height: "50", "Image link": "acme.dev" };
  for (const [label, value] of Object.entries(settings)) await field(page, label).fill(value);
  await button(page, "Align right").click();
  await mail.save();

  await page.getByText("http://printer.local/logo.png is on a private network").waitFor();
  const code = read(root, "emails/hooked.tsx").replace(/\s+/g, " ");
  expect(code).toMatch(
    new RegExp(`src="https://cdn.acme.dev/image/png/${file.buffer.length}/[\\da-f]{20}.png"`),
  );
  expect(code).toMatch(
    /align="right".*<Link href="https:\/\/acme.dev">.*alt="Our logo" width=\{200\} height=\{50\}/,
  );
  expect(existsSync(join(root, "public"))).toBe(false);
});

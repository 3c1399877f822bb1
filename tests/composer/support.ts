import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { button, CLI } from "../editor/support.js";
import { run } from "../support/app.js";
import { cli, read, TYPESCRIPT_APP, writeFiles } from "../support/cli.js";

export const SITE = "https://shop.acme.dev";

/** None of the developer's own keys may turn AI on. */
const NO_AI = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(ANTHROPIC|OPENAI)_/.test(name))
    .map((name) => [name, undefined]),
);

/** Too narrow for the preview, which most tests don't need. */
export const NARROW = { viewport: { width: 1100, height: 900 } };

/** One host after Init for a test file, with the built `template --compose` running in it. */
export function sharedComposer(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "email-automater-"));
  const composer = { root, url: "", at: (name) => new URL(name, composer.url).href };
  let child: ReturnType<typeof run>;
  beforeAll(async () => {
    writeFiles(root, { ...TYPESCRIPT_APP, ".env": `EMAIL_IMAGE_BASE_URL=${SITE}\n`, ...files });
    await cli(root, ["init", "--provider", "nodemailer", "--from", "Acme <hello@acme.dev>", "--no-install"]);
    const args = [CLI, "template", "spring", "--compose", "--port", "0", "--no-open", "--json"];
    child = run(root, process.execPath, args, { env: NO_AI, reject: false });
    const [line] = await Promise.race([once(child.stdout, "data"), child.then(({ all }) => [all])]);
    composer.url = JSON.parse(line).url;
  });
  afterAll(async () => {
    child?.kill();
    await child;
    rmSync(root, { recursive: true, force: true });
  });
  return composer;
}

export const text = (words, ...marks) => ({
  type: "text",
  text: words,
  ...(marks.length > 0 && { marks: marks.map((mark) => (mark.type ? mark : { type: mark })) }),
});
export const node = (type, attrs, ...content) => ({
  type,
  ...(attrs && { attrs }),
  ...(content.length > 0 && { content: content.map((part) => (part.type ? part : text(part))) }),
});
export const line = (...content) => node("paragraph", { alignment: null }, ...content);
export const variable = (path, fallback = "") => node("variable", { path, fallback });
export const documentOf = (content, fields = {}) => ({ version: 1, ...fields, content });
export const savedDocument = (root, name) => JSON.parse(read(root, `emails/${name}.compose.json`));

/** The page's side of a mail that is open. */
export async function writer(page) {
  const body = page.getByRole("textbox", { name: "Body" });
  await body.waitFor();
  /** The browser tells the editor of a new selection a moment after a key or a click. */
  const settle = () =>
    page.waitForFunction(() => {
      const { view } = document.querySelector(".tiptap").editor;
      const { focusNode, focusOffset } = getSelection();
      return (
        !view.hasFocus() ||
        view.state.selection.node ||
        view.posAtDOM(focusNode, focusOffset) === view.state.selection.head
      );
    });
  const type = (keys) => page.keyboard.type(keys);
  const press = async (...keys) => {
    for (const key of keys) {
      await page.keyboard.press(key);
      await settle();
    }
  };
  const transfer = (files, data = {}) =>
    page.evaluateHandle(
      ([files, data]) => {
        const transfer = new DataTransfer();
        for (const { name, bytes } of files)
          transfer.items.add(new File([new Uint8Array(bytes)], name, { type: "image/png" }));
        for (const [type, value] of Object.entries(data)) transfer.setData(type, value);
        return transfer;
      },
      [files.map(({ name, buffer }) => ({ name, bytes: [...buffer] })), data],
    );
  const click = async (target, options = {}) => {
    await target.click(options);
    await settle();
  };
  return {
    page,
    body,
    type,
    press,
    click,
    toEnd: () => press("Control+End"),
    slash: (name) => type(`/${name}\n`),
    uploaded: (count) =>
      page.waitForFunction(
        (count) =>
          document.querySelectorAll(".tiptap img:not([src^='blob:'])[alt]:not(.ProseMirror-separator)")
            .length === count,
        count,
      ),
    async paste(files, data) {
      await body.evaluate(
        (element, clipboardData) => {
          element.dispatchEvent(
            new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
          );
        },
        await transfer(files, data),
      );
    },
    async drop(target, ...files) {
      await target.scrollIntoViewIfNeeded();
      const { x, y, height } = await target.boundingBox();
      await target.dispatchEvent("drop", {
        dataTransfer: await transfer(files),
        clientX: x + 4,
        clientY: y + height / 2,
      });
    },
    async choose(file) {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), type("/image\n")]);
      await chooser.setFiles(file);
    },
    async save() {
      await Promise.all([page.waitForResponse("**/compose/save"), page.keyboard.press("Control+s")]);
      await button(page, "Saved").waitFor();
    },
    /** The preview's HTML, once it holds this text. */
    async preview(holding) {
      const found = await page.waitForFunction((holding) => {
        const html = document.querySelector("iframe")?.contentDocument.documentElement?.outerHTML;
        return html?.includes(holding) && html;
      }, holding);
      return (await found.jsonValue()).replace(/<base [^>]*>/, "");
    },
  };
}

/** A PNG of hills at dusk, painted by the browser. */
export async function picture(page, name, width, height, hue) {
  const address = await page.evaluate(
    ([width, height, hue]) => {
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const brush = canvas.getContext("2d");
      const disc = (x, y, radius, turn, light) => {
        brush.fillStyle = `hsl(${hue + turn} 55% ${light}%)`;
        brush.beginPath();
        brush.arc(x * width, y * height, radius * height, 0, 7);
        brush.fill();
      };
      disc(0.5, 0.5, 9, 0, 86);
      disc(0.68, 0.42, 0.2, 20, 68);
      disc(0.2, 1.9, 1.4, -10, 52);
      disc(0.85, 2.3, 1.65, -20, 36);
      return canvas.toDataURL();
    },
    [width, height, hue],
  );
  return { name, mimeType: "image/png", buffer: Buffer.from(address.split(",")[1], "base64") };
}

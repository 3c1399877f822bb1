import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareDocuments } from "../../core/templates/html/compare.js";
import { button, field } from "../editor/support.js";
import { sharedBrowser } from "../support/browser.js";
import { read, writeFiles } from "../support/cli.js";
import { compileTemplates, load } from "../templates/support.js";
import { HOST_EXTENSIONS } from "./host-extensions.js";
import {
  documentOf,
  line,
  NARROW,
  node,
  SITE,
  savedDocument,
  sharedComposer,
  text,
  variable,
  writer,
} from "./support.js";

const open = sharedBrowser();
const composer = sharedComposer();
const { root, at } = composer;

const AWKWARD = "{a} {{b}} `c` ${d} <i>&amp; \"e\" 'f' \\n // g /* h */ 😀\u00a0 two  spaces";
const link = (href) => ({ type: "link", attrs: { href } });
const image = (attrs) =>
  node("image", {
    src: `${SITE}/a.png`,
    alt: "",
    width: "auto",
    height: "auto",
    alignment: "center",
    href: null,
    ...attrs,
  });
const item = (...content) => node("listItem", undefined, ...content);
const columns = (type, ...blocks) =>
  node(type, undefined, ...blocks.map((block) => node("columnsColumn", undefined, block)));
const MARKS = ["bold", "italic", "underline", "strike", "code", "sup", "highlight", "small"];

const EVERYTHING = [
  ...[1, 2, 3].map((level) =>
    node("heading", { alignment: level === 2 ? "center" : null, level }, `Level ${level}`),
  ),
  line(AWKWARD),
  line(),
  node("paragraph", { alignment: "right" }, "One", node("hardBreak"), "two"),
  line(...MARKS.map((mark) => text(`${mark} `, mark))),
  line(text("all", link(`${SITE}/?q={{user.name}}&r={{ref|a b}}`), "italic", "bold")),
  line("Hi ", { ...variable("user.name"), marks: [{ type: "bold" }] }, " ", variable("Class", '"`x`"')),
  node(
    "bulletList",
    undefined,
    item(line("a"), node("orderedList", { start: 3, type: null }, item(line("b")))),
  ),
  node("blockquote", undefined, line("Quoted")),
  node("codeBlock", { language: null }, `\nif (a) {\n\t${AWKWARD}\n}`),
  node("horizontalRule"),
  node("button", { href: "{{ctaUrl}}", alignment: "center" }, "Go, ", variable("user.name")),
  image({
    alt: AWKWARD.replace("{{b}}", ""),
    width: "120",
    height: "40",
    alignment: "right",
    href: "{{ctaUrl}}",
  }),
  columns("twoColumns", image({ width: "100%" }), line("Right")),
  columns("threeColumns", line("1"), line(), image({ width: "900" })),
  node("showIf", { path: "vip", negate: false }, line("For ", variable("tier.name"))),
  node("showIf", { path: "orders", negate: true }, line("No orders"), node("horizontalRule")),
  node(
    "repeat",
    { path: "orders", item: "order" },
    image({ src: `${SITE}/{{order.id}}.png`, alt: "Order {{order.id}}" }),
    node("repeat", { path: "order.tags", item: "tag" }, line(variable("tag"), " of ", variable("order.id"))),
    node("showIf", { path: "order.late", negate: false }, line("Late")),
  ),
  node("callout", undefined, line("Called out for ", variable("user.name"))),
];

const SAMPLES = [
  {
    user: { name: "First & <last>" },
    ref: "x/y",
    vip: true,
    orders: [
      { id: "a b", tags: ["p", "q"], late: true },
      { id: "2", tags: [], late: false },
    ],
  },
  { user: { name: "Second" }, ref: "", Class: "", vip: false, orders: [] },
];

test("for every node and mark, the saved template gives the same document as composeReactEmail", async () => {
  const fields = {
    subject: AWKWARD,
    previewText: "For {{user.name}}, `now`",
    theme: { accent: "#0f766e", font: "serif" },
  };
  writeFiles(root, {
    "emails/_composer.tsx": HOST_EXTENSIONS,
    "emails/all.compose.json": documentOf(EVERYTHING, fields),
  });
  const page = await open(at("all"), { expectedErrors: /ERR_NAME_NOT_RESOLVED/ });
  const mail = await writer(page);

  const types = await mail.body.evaluate(({ editor: { schema } }) =>
    Object.keys({ ...schema.nodes, ...schema.marks }),
  );
  const unused = types.filter((type) => !JSON.stringify(EVERYTHING).includes(`"type":"${type}"`));
  expect(unused.sort()).toEqual(["doc", "globalContent", "unknownBlock", "unknownInline", "unknownMark"]);

  await button(page, "Data").click();
  for (const samples of SAMPLES) {
    await field(page, "Sample data").fill(JSON.stringify(samples));
    await mail.save();
    const preview = await mail.preview(`Called out for <!-- -->${samples.user.name.slice(0, 5)}`);
    const template = await load(root, "all");
    const sent = await template.render(template.previewProps);
    expect(compareDocuments(preview, sent.html)).toBeUndefined();
    expect(sent.text).toContain(AWKWARD.replace("  ", " "));
    expect(sent.text.includes("q of a b")).toBe(samples.vip);
    expect(sent.text.includes("No orders")).toBe(!samples.vip);
    await page.getByRole("radio", { name: "Text" }).check();
    expect(await field(page, "The text part").inputValue()).toBe(sent.text);
    await page.getByRole("radio", { name: "HTML" }).check();
  }
  await mail.preview("Second");
  const scrolled = page.locator("iframe");
  await scrolled.evaluate(({ contentWindow }) => contentWindow.scrollTo(0, 200));
  await field(page, "Preview text").fill("Changed");
  await mail.preview("Changed");
  expect(await scrolled.evaluate(({ contentWindow }) => contentWindow.scrollY)).toBe(200);
  expect(savedDocument(root, "all").content).toEqual(EVERYTHING);
  rmSync(join(root, "emails/_composer.tsx"));
  expect(compileTemplates(root)).toBe("");
});

test("a host's extensions are offered, and reach the saved template; one that is broken says where", async () => {
  writeFiles(root, { "emails/_composer.tsx": "export const extensions = [;" });
  const page = await open(at("own"), { ...NARROW, expectedErrors: /422/ });
  await page.getByText("emails/_composer.tsx:1").waitFor();
  writeFiles(root, { "emails/_composer.tsx": HOST_EXTENSIONS });
  await button(page, "Try again").click();

  const mail = await writer(page);
  await mail.slash("callout");
  await mail.type("Mind the print");
  await mail.press("Control+Shift+ArrowLeft");
  await button(page, "small").click();
  await mail.save();
  const code = read(root, "emails/own.tsx");
  expect(code).toMatch(/<Section style=\{styles.callout\}>.*Mind the <small>print<\/small>/s);
  expect(code).not.toMatch(/@react-email\/editor|tiptap|_composer/);
});

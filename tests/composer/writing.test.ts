import { expect, test } from "vitest";
import { button, field } from "../editor/support.js";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { read, writeFiles } from "../support/cli.js";
import {
  line,
  NARROW,
  node,
  picture,
  savedDocument,
  sharedComposer,
  text,
  variable,
  writer,
} from "./support.js";

const open = sharedBrowser();
const composer = sharedComposer();
const { root, at } = composer;

const list = (type, ...items) =>
  node(
    type,
    type === "orderedList" ? { start: 1, type: null } : undefined,
    ...items.map((blocks) => node("listItem", undefined, ...blocks)),
  );
const link = (href) => ({ type: "link", attrs: { href } });

const wordItem = (id, level, bullet, words) =>
  `<p class=MsoListParagraph style='mso-list:${id} level${level} lfo1'><![if !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>${bullet}<span>&nbsp; </span></span></span><![endif]>${words}<o:p></o:p></p>`;

const PASTES = [
  {
    html: `<style>p{color:red}</style><p class=MsoNormal style="font-family:Calibri"><b>Word</b> <span style="color:red">text</span></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>${wordItem("l0", 1, "·", "One")}${wordItem("l0", 2, "o", "Inner")}${wordItem("l0", 1, "·", "Two")}${wordItem("l1", 1, "1.", "First")}`,
    content: [
      line(text("Word", "bold"), " text"),
      list("bulletList", [line("One"), list("bulletList", [line("Inner")])], [line("Two")]),
      list("orderedList", [line("First")]),
    ],
  },
  {
    html: '<b style="font-weight:normal" id="docs-internal-guid-1"><p dir="ltr"><span style="font-weight:700">Docs</span><span style="font-weight:400;font-style:italic"> lean</span><a href="https://acme.dev/a"><span style="color:#15c;text-decoration:underline">link</span></a></p></b>',
    content: [line(text("Docs", "bold"), text(" lean", "italic"), text("link", link("https://acme.dev/a")))],
  },
  {
    html: '<div class="post"><p>Page <a href="javascript:run()">bad</a><script>run()</script><button>Share</button></p><h5 style="color:red">Deep</h5><table><tr><td>A</td><td>B</td></tr></table><img src="file:///a.png"></div>',
    content: [line("Page bad"), node("heading", { alignment: null, level: 3 }, "Deep"), line("A"), line("B")],
  },
];

test("shortcuts, menus, undo and pastes make the document that a writer means", async () => {
  writeFiles(root, {
    "emails/BaseLayout.tsx": read(root, "emails/BaseLayout.tsx").replace("#4f46e5", "#b91c1c"),
  });
  const page = await open(at("notes"), NARROW);
  const mail = await writer(page);
  const { type, press, body } = mail;
  const expectSaved = async (...content) => {
    await mail.save();
    expect(savedDocument(root, "notes").content).toEqual(content);
  };
  const clear = () => press("Control+a", "Backspace");

  await type("/");
  await page.getByRole("listbox", { name: "Blocks" }).waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  await press("ArrowDown", "ArrowDown", "Enter");
  await type("Title\n- a\n\n1. b\n\n*c* `d` and/or [linked](https://acme.dev)\n```\n{{f}} /g");
  await expectSaved(
    node("heading", { alignment: null, level: 2 }, "Title"),
    list("bulletList", [line("a")]),
    list("orderedList", [line("b")]),
    line(text("c", "italic"), " ", text("d", "code"), " and/or ", text("linked", link("https://acme.dev"))),
    node("codeBlock", { language: null }, "{{f}} /g"),
  );
  expect(read(root, "emails/notes.tsx")).toContain("link: { color: brand.color");
  const written = await body.innerText();
  await clear();
  await press("Control+z");
  expect(await body.innerText()).toBe(written);
  expect(await body.locator("a").evaluate((a) => getComputedStyle(a).color)).toBe("rgb(185, 28, 28)");

  await button(page, "Preview").click();
  await button(page, "Theme").click();
  await field(page, "Accent").fill("#0f766e");
  await mail.preview("color:#0f766e");
  expect(await body.locator("a").evaluate((a) => getComputedStyle(a).color)).toBe("rgb(15, 118, 110)");
  await mail.click(body.locator("a"));
  await field(page, "Link address").fill("{{helpUrl}}");
  expect(await seriousFindings(page)).toEqual([]);
  await mail.save();
  expect(read(root, "emails/notes.tsx")).toContain("<Link href={helpUrl}");

  await press("Enter");
  await clear();
  await type("{{");
  await press("Escape");
  await type("stays}} {{plan}}");
  await mail.click(body.locator("[data-variable]"));
  await field(page, "Fallback").fill("free");
  await press("Enter");
  await expectSaved(line("{{stays}} ", variable("plan", "free")));
  await page.getByText("{{stays}} is text").waitFor();

  await type(" {{plan.name}}");
  await page.getByText('"plan" is used both as text and as a group of fields.').waitFor();
  await button(page, "Preview").click();
  await body.focus();

  // Word puts a picture of the text beside the text.
  const ofText = await picture(page, "image.png", 10, 10, 0);
  for (const { html, content } of PASTES) {
    await clear();
    await mail.paste([ofText], { "text/html": html });
    await expectSaved(...content);
  }
  await page.getByText("The pasted images were left out.").waitFor();

  await clear();
  await type("Top\n/2 col\nLeft");
  await mail.toEnd();
  await type("Below");
  await press("Home", "Backspace", "Control+End");
  expect(await body.locator(".node-column").first().innerText()).toBe("Left");
  await mail.click(body.getByText("Below"));
  await press("Alt+Shift+ArrowUp");
  await body.getByText("Top").hover();
  await page.getByRole("button", { name: "Drag this block" }).click();
  await page.getByRole("menuitem", { name: "Duplicate" }).click();
  await body.getByText("Below").hover();
  await page
    .getByRole("button", { name: "Drag this block" })
    .dragTo(body.getByText("Top").first(), { targetPosition: { x: 1, y: 2 } });
  const columns = [line("Left"), line()].map((block) => node("columnsColumn", undefined, block));
  await expectSaved(line("Below"), line("Top"), line("Top"), node("twoColumns", undefined, ...columns));
});

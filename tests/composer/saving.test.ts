import { expect, test } from "vitest";
import { button, CONFIG, card, field, mailShows, ONBOARDING, PROVIDER, post } from "../editor/support.js";
import { seriousFindings, sharedBrowser } from "../support/browser.js";
import { read, snapshot, writeFiles } from "../support/cli.js";
import { documentOf, line, NARROW, node, savedDocument, sharedComposer, text, writer } from "./support.js";

const open = sharedBrowser();
const composer = sharedComposer();
const { root, at } = composer;

test("a draft outlasts a reload, and nothing that a person wrote is replaced unasked", async () => {
  const page = await open(at("follow-up"), { ...NARROW, expectedErrors: /409|422/ });
  const mail = await writer(page);
  const before = snapshot(root);
  const question = page.getByRole("dialog");
  await mail.type("First words");
  await page.reload();
  await page.getByText("This is your unsaved draft.").waitFor();
  expect(await mail.body.innerText()).toBe("First words");

  await mail.press("Control+s");
  await question.getByText("emails/follow-up.tsx was not made in the composer.").waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  await button(page, "Keep the file").click();
  expect(snapshot(root)).toEqual(before);
  await mail.press("Control+s");
  await button(page, "Replace it").click();
  await button(page, "Saved").waitFor();
  const code = read(root, "emails/follow-up.tsx");
  expect(code).toContain('export const subject = "";');

  // A formatter's work is no edit.
  writeFiles(root, {
    "emails/follow-up.compose.json": JSON.stringify(savedDocument(root, "follow-up")),
    "emails/follow-up.tsx": code.replaceAll('"', "'").replaceAll("\n", "\r\n"),
  });
  await field(page, "Subject").fill("Hello");
  await mail.save();

  const theirs = documentOf([line("From a colleague")]);
  writeFiles(root, {
    "emails/follow-up.tsx": code.replace("First", "Edited"),
    "emails/follow-up.compose.json": theirs,
  });
  await field(page, "Subject").fill("Hello again");
  const edited = snapshot(root);
  await mail.press("Control+s");
  await question.getByText("has changed since you began").waitFor();
  await button(page, "Replace it").click();
  await question.getByText("has been edited by hand").waitFor();
  await button(page, "Keep the file").click();
  expect(snapshot(root)).toEqual(edited);

  await page.reload();
  await button(page, "Discard the draft").click();
  await mail.body.getByText("From a colleague").waitFor();

  const save = async (body) => {
    const request = { name: "new", document: theirs, markup: [], etag: "", replace: [], ...body };
    return (await (await post(at("/api/compose/save"), request)).json()).error.code;
  };
  const element = (tag, props) => [{ type: "element", tag, from: "", props, filled: [], children: [] }];
  expect(await save({ name: "../outside" })).toBe("invalid_name");
  expect(await save({ markup: element("Img", { src: "blob:http://localhost/1" }) })).toBe("blob_address");
  expect(await save({ markup: element("p onClick={run()}", {}) })).toBe("bad_request");
  expect(await save({ markup: [{ type: "variable", path: "run()", fallback: "" }] })).toBe("bad_request");
  expect(snapshot(root)).toEqual(edited);
});

test("what no extension knows is kept, and a document that can't be read is left alone", async () => {
  const content = [
    line("Known ", node("emoji", { name: "wave" }), text("glowing", { type: "glow", attrs: { hue: 3 } })),
    node("poll", { question: "Why?" }, line("Inside")),
    node("blockquote", undefined, node("video", { src: "https://acme.dev/a.mp4" })),
    node("heading", { level: 2, anchor: "later" }, "With a newer attribute"),
    node("heading", { level: "n/a" }, "With a wrong one"),
  ];
  writeFiles(root, {
    "emails/odd.compose.json": documentOf(content, { later: { kept: true } }),
    "emails/newer.compose.json": { version: 2 },
    "emails/broken.compose.json": '{"version": 1, "content": [',
  });
  const page = await open(at("odd"), { ...NARROW, expectedErrors: /422/ });
  const mail = await writer(page);
  await page.getByText("No extension is installed for emoji, glow, poll, video, heading.").waitFor();
  await mail.body.focus();
  await mail.toEnd();
  await mail.type("Added");
  await mail.save();
  expect(savedDocument(root, "odd")).toMatchObject({ later: { kept: true } });
  expect(savedDocument(root, "odd").content).toEqual([...content, line("Added")]);
  expect(read(root, "emails/odd.tsx").match(/(?<=>)\w[^<>\n]*(?=<)/g)).toEqual(["Known glowing", "Added"]);

  await page.goto(at("newer"));
  await page.getByText("written by a newer email-automater (format 2)").waitFor();
  await page.goto(at("broken"));
  await page.getByText(/emails\/broken.compose.json.*JSON/).waitFor();
});

test("it loads only when opened, from the template list or a send step, and offers that automation's props", async () => {
  writeFiles(root, { [CONFIG]: { provider: PROVIDER, automations: [ONBOARDING] } });
  const page = await open(at("/"), NARROW);
  const scriptBytes = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .reduce((sum, { name, decodedBodySize }) => sum + (name.endsWith(".js") ? decodedBodySize : 0), 0),
    );
  await card(page, "nudge").click();
  await button(page, "Write a new mail").click();
  const without = await scriptBytes();
  await field(page, "Name").fill("nudges/second");
  await button(page, "Open the composer").click();

  const mail = await writer(page);
  expect(await scriptBytes()).toBeGreaterThan(without * 2);
  await mail.type("Open {{dash");
  await page.getByRole("option", { name: "dashboardUrl" }).click();
  await mail.save();
  await page.goBack();
  await card(page, "nudge").click();
  await mailShows(page, "Open Dashboard url");
  await button(page, "Edit in the composer").click();
  await mail.body.getByText("dashboardUrl").waitFor();

  await button(page, "New mail").click();
  await field(page, "Name").fill("welcome");
  await page.getByText("A template has that name.").waitFor();
  await field(page, "Name").fill("third");
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "third" }).waitFor();
  await page.locator(".tiptap:focus").waitFor();
  await mail.type("At once");
  expect(await mail.body.innerText()).toBe("At once");
});

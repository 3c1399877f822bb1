import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cli, read, snapshot, writeFiles } from "../support/cli.js";
import { appWith, exportTo } from "./support.js";

const saying = (words) => `export default function Mail({ name }: { name: string }) {
  return <html><body><p>${words} {name}</p></body></html>;
}
Mail.PreviewProps = { name: "Ada" };`;
const filesIn = (root, folder) => readdirSync(join(root, folder)).filter((name) => !name.startsWith("."));

test("--check writes nothing, and exits 1 for a changed, new or deleted template and for an edited file", async () => {
  const root = appWith({ one: saying("Hi"), two: saying("Hi") });
  const check = async () => {
    const before = snapshot(root);
    const { code, json } = await exportTo(root, "go", "--check");
    expect(snapshot(root)).toEqual(before);
    expect(code).toBe(json.stale.length > 0 ? 1 : 0);
    return json.stale;
  };
  expect(await check()).toContain("mail/one.go");
  await exportTo(root, "go");
  // As Git checks it out on Windows.
  writeFiles(root, { "mail/one.go": read(root, "mail/one.go").replaceAll("\n", "\r\n") });
  expect(await check()).toEqual([]);
  writeFiles(root, { "emails/one.tsx": saying("Hello"), "mail/two.txt.tmpl": "Edited" });
  expect(await check()).toEqual(["mail/one.html.tmpl", "mail/one.txt.tmpl", "mail/two.txt.tmpl"]);
  rmSync(join(root, "emails/two.tsx"));
  expect(await check()).toContain("mail/two.go");
});

test("the user's files are never replaced or removed, and a deleted template's are", async () => {
  const root = appWith({ one: saying("Hi"), two: saying("Hi") });
  writeFiles(root, { "mail/one.go": "package letters\n", "mail/send.go": "package letters\n" });
  const before = snapshot(root);
  expect((await exportTo(root, "go")).json.error.code).toBe("conflict");
  expect(snapshot(root)).toEqual(before);
  await exportTo(root, "go", "--force");
  expect(read(root, "mail/one.go")).toContain("package letters");

  rmSync(join(root, "emails/two.tsx"));
  await exportTo(root, "go", "one");
  expect(filesIn(root, "mail")).toContain("two.go");
  await exportTo(root, "go");
  expect(filesIn(root, "mail").filter((name) => !name.startsWith("one."))).toEqual([
    "email_automater.go",
    "send.go",
  ]);
});

test("Handlebars gets helpers only where a template needs them", async () => {
  const root = appWith({ one: saying("Hi") });
  await exportTo(root, "handlebars");
  expect(filesIn(root, "handlebars")).toEqual(["one.html.hbs", "one.subject.hbs", "one.txt.hbs"]);
  writeFiles(root, { "emails/one.tsx": saying('{name === "Ada" && "Hi"}') });
  await exportTo(root, "handlebars");
  expect(filesIn(root, "handlebars")).toContain("helpers.cjs");
});

test("static HTML is the render of the preview props, and --pretty indents it", async () => {
  const root = appWith({ "auth/one": saying('{"hi".concat(name.toUpperCase())}') });
  await exportTo(root, "html");
  const { html, text } = (await cli(root, ["render", "auth/one", "--json"])).json;
  expect([read(root, "html/auth/one.html"), read(root, "html/auth/one.txt")]).toEqual([html, text]);
  expect(text).toBe("hiADA Ada");
  await exportTo(root, "html", "--pretty");
  expect(read(root, "html/auth/one.html")).toMatch(/\n +<p>/);
});

test("--watch follows a template, a file that it imports and a new template, past an error", async () => {
  const root = appWith({ one: `import { word } from "../word"; ${saying("{word}")}` });
  writeFiles(root, { "word.ts": 'export const word = "Hi";' });
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const watching = cli(root, ["export", "--format", "go", "--out", "mail", "--watch"], {
    signal: stop.signal,
  });
  const becomes = (name, text) =>
    vi.waitFor(() => expect(read(root, `mail/${name}.txt.tmpl`)).toBe(text), { timeout: 120_000 });
  await becomes("one", "Hi {{.Name}}");
  writeFiles(root, { "word.ts": 'export const word = "Hello";' });
  await becomes("one", "Hello {{.Name}}");
  writeFiles(root, { "emails/one.tsx": "export default <", "emails/two.tsx": saying("New") });
  await becomes("two", "New {{.Name}}");
  writeFiles(root, { "emails/one.tsx": saying("Mended") });
  await becomes("one", "Mended {{.Name}}");
  stop.abort();
  expect((await watching).stdout).toContain("Error: emails/one.tsx:1");
});

import { expect, test } from "vitest";
import { read } from "../support/cli.js";
import { appWith, exportTo, renderInGo, renderInHandlebars } from "./support.js";

async function inBoth(root, cases) {
  for (const format of ["go", "handlebars"]) expect((await exportTo(root, format)).json.ok).toBe(true);
  return [await renderInGo(root, cases), renderInHandlebars(root, cases)];
}

test("a Text and a Heading both get actions, in HTML and text, with their case kept", async () => {
  const root = appWith({
    code: `export default ({ token, name }: { token: string; name: string }) =>
      <Html><Heading>{name}</Heading><Text>{token}</Text></Html>;`,
  });
  for (const [mail] of await inBoth(root, [{ name: "code", props: { token: "aB3", name: "McAda" } }])) {
    expect(mail.html).toMatch(/<h1>McAda<\/h1><p [^>]*>aB3<\/p>/);
    expect(mail.text).toBe("McAda\n\naB3");
  }
  expect(read(root, "mail/code.html.tmpl")).toMatch(/<h1>\{\{\.Name\}\}<\/h1><p [^>]*>\{\{\.Token\}\}<\/p>/);
  expect(read(root, "mail/code.txt.tmpl")).toBe("{{.Name}}\n\n{{.Token}}");
  expect(read(root, "handlebars/code.txt.hbs")).toBe("{{{name}}}\n\n{{{token}}}");
});

test("both Outlook comments of a padded Button survive", async () => {
  const root = appWith({
    go: `export default ({ url }: { url: string }) =>
      <Html><Button href={url} style={{ padding: "12px 20px" }}>Open</Button></Html>;`,
  });
  for (const [{ html }] of await inBoth(root, [{ name: "go", props: { url: "https://acme.test" } }]))
    expect(html.match(/<!--\[if mso\]><i style="mso-font-width:500%.*?<!\[endif\]-->/g)).toHaveLength(2);
});

test("tel: and rgb() work as values, and in Go no value runs a script or ends its declaration", async () => {
  const root = appWith({
    call: `export default ({ to, color }: { to: string; color: string }) =>
      <Html><a href={to} style={{ color }}>Call</a></Html>;`,
  });
  const [inGo, inHandlebars] = await inBoth(root, [
    { name: "call", props: { to: "tel:0123", color: "rgb(1,2,3)" } },
    { name: "call", props: { to: " Java\nScript:alert(1)", color: "red;position:fixed" } },
    { name: "call", props: { color: "red" } },
  ]);
  for (const [{ html }] of [inGo, inHandlebars])
    expect(html).toContain('<a href="tel:0123" style="color:rgb(1,2,3)">');
  expect(inGo[1].html).toContain('<a href="#" style="color:red position:fixed">');
  expect(inGo[2].error).toBe('the template "call" needs To');
});

test("a template that is written with markers passes through intact", async () => {
  const root = appWith({
    marked: `export const subject = "Hi ((.Name))";
    export default () => <Html><Heading>Hi ((.Name))</Heading>
      <Text>((if eq .Plan "pro"))Gold((else))Plain((end)): ((range .Items))((.)); ((end))</Text>
      <Button href="((.URL))">Open</Button></Html>;`,
  });
  expect((await exportTo(root, "go")).json.warnings.join()).toContain('pass --delims "((,))"');
  expect((await exportTo(root, "go", "--delims", "((,))")).json.warnings ?? []).toEqual([]);
  expect(read(root, "mail/marked.html.tmpl")).toContain('((if eq .Plan "pro"))Gold((else))Plain((end))');
  const props = { Name: "<Ada>", Plan: "pro", Items: ["a", "b"], URL: "https://acme.test/a" };
  const [mail] = await renderInGo(root, [{ name: "marked", props }]);
  expect(mail.subject).toBe("Hi <Ada>");
  expect(mail.html).toMatch(/Hi &lt;Ada&gt;.*Gold: a; b; .*href="https:\/\/acme.test\/a".*<!--\[if mso\]>/);
  expect(mail.text).toMatch(/^Hi <Ada>\s+Gold: a; b;\s+Open https:\/\/acme.test\/a$/);
});

import { simpleParser } from "mailparser";
import nodemailer from "nodemailer";
import { parse } from "parse5";
import { describe, expect, test } from "vitest";
import { cli, tempDir } from "../support/cli.js";
import { linkPackages, load, OWN_MODULES, PACKAGES, react18Modules } from "./support.js";

const HOSTS = [
  ["18", "react-email", react18Modules, PACKAGES],
  ["18", "@react-email/components", react18Modules, PACKAGES],
  ["19", "react-email", () => OWN_MODULES, PACKAGES],
  ["19", "@react-email/components", () => OWN_MODULES, PACKAGES],
];

function find(node, name) {
  return node.nodeName === name
    ? node
    : (node.childNodes ?? []).map((child) => find(child, name)).find(Boolean);
}

describe.each(HOSTS)("React %s with %s", (version, components, modules, packages) => {
  const source = (jsx, more = "") => `
    import { version } from "react";
    import { Body, Head, Heading, Html, Link, Preview, Tailwind, Text } from "${components}";
    ${more}
    export const subject = "Hi {{name}}";
    export default ({ name = "" }) => <Html data-react={version}><Head /><Body>${jsx}</Body></Html>;`;
  const host = (files) => {
    const root = tempDir({ "package.json": {}, ...files });
    linkPackages(root, modules(), packages);
    return root;
  };
  const render = async (jsx, props = {}) => {
    const mail = await (await load(host({ "emails/a.tsx": source(jsx) }), "a")).render(props);
    expect(mail.html).toContain(`data-react="${version}.`);
    return mail;
  };

  test("long multi-byte text is intact at every offset", async () => {
    const template = await load(
      host({ "emails/a.tsx": source("<Preview>{name}</Preview><Text>{name}</Text>") }),
      "a",
    );
    for (let letters = 0; letters <= 8; letters++) {
      const name = "a".repeat(letters) + "ü日😀".repeat(1000);
      const { html, text } = await template.render({ name });
      expect(text).toBe(name);
      expect(html).toContain(name);
      expect(["\0", "\uFFFD"].filter((character) => html.includes(character))).toEqual([]);
    }
  });

  test("quotes in a style are no entities", async () => {
    const { html } = await render(`<Text style={{ fontFamily: '"Helvetica Neue", Arial' }}>x</Text>`);
    expect(html).toContain("font-family:'Helvetica Neue', Arial");
    expect(html).not.toMatch(/&quot;|&#x27;/);
  });

  test("an ampersand in a link is bare where that is safe, and text is untouched", async () => {
    const name = "https://example.com/?a=1&b=2&copy=3";
    const { html, text } = await render("<Link href={name}>{name}</Link>", { name });
    expect(html).toContain('href="https://example.com/?a=1&b=2&amp;copy=3"');
    expect(html).toContain(">https://example.com/?a=1&amp;b=2&amp;copy=3</a>");
    expect(find(parse(html), "a").attrs).toContainEqual({ name: "href", value: name });
    expect(text).toBe(name);
  });

  test("the text part keeps a heading's case, and has nothing of the preview", async () => {
    const { text } = await render("<Preview>Peek</Preview><Heading>Code aB3x</Heading>");
    expect(text).toBe("Code aB3x");
  });

  test("a value is literal in subject and text, and escaped once in HTML", async () => {
    const mail = await render("<Text>{name}</Text>", { name: "O'Neil & Co" });
    expect(mail).toMatchObject({ subject: "Hi O'Neil & Co", text: "O'Neil & Co" });
    expect(mail.html).toContain(">O&#x27;Neil &amp; Co<");
  });

  test("a name that holds CR LF adds no header", async () => {
    const mail = await render("<Text>{name}</Text>", { name: "Ada\r\nBcc: eve@example.com" });
    expect(mail.subject).toBe("Hi Ada Bcc: eve@example.com");
    const { message } = await nodemailer
      .createTransport({ streamTransport: true, buffer: true })
      .sendMail({ to: "a@example.com", ...mail });
    expect((await simpleParser(message)).headers.has("bcc")).toBe(false);
  });

  test("Tailwind classes become styles", async () => {
    const { html } = await render('<Tailwind><Text className="text-center">x</Text></Tailwind>');
    expect(html).toContain("text-align:center");
  });

  test("an alias resolves, and a syntax error stays with its own template", async () => {
    const root = host({
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      "src/components/Footer.tsx": "export const Footer = () => <p>The footer</p>;",
      "emails/good.tsx": source("<Footer />", 'import { Footer } from "@/components/Footer";'),
      "emails/bad.tsx": "export default () => (\n  <p>\n  </div>\n);",
    });
    expect((await cli(root, ["render", "good", "--json"])).json).toMatchObject({
      ok: true,
      text: "The footer",
    });
    const { code, json } = await cli(root, ["render", "bad", "--json"]);
    expect(code).toBe(1);
    expect(json.error).toMatchObject({ code: "template_error", file: "emails/bad.tsx", line: 3 });
  });
});

import fc from "fast-check";
import { parseFragment } from "parse5";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support/cli.js";
import { load } from "../../../tests/templates/support.js";
import { documentSchema } from "../../compose/document.js";
import { splitText } from "../../compose/markup.js";
import { printTemplate } from "./print-template.js";

const LAYOUT = "export const BaseLayout = ({ children }) => <main>{children}</main>;";
const element = (tag, props, children, filled = []) => ({
  type: "element",
  tag,
  from: "",
  props,
  filled,
  children,
});
const variable = (path, fallback = "") => ({ type: "variable", path, fallback });

async function templateOf(markup, fields = {}) {
  const code = await printTemplate({
    name: "mail",
    document: documentSchema.parse({ version: 1, content: [], ...fields }),
    markup,
    brandColor: undefined,
    imports: { components: "react-email", layout: "./BaseLayout.js", pragma: "" },
  });
  return load(tempDir({ "emails/mail.tsx": code, "emails/BaseLayout.tsx": LAYOUT }), "mail");
}

async function elementsOf(template, props) {
  const [main] = parseFragment(/<main>.*<\/main>/s.exec((await template.render(props)).html)[0]).childNodes;
  return main.childNodes.map(({ childNodes, attrs }) => ({
    text: childNodes.map(({ value = "" }) => value).join(""),
    ...Object.fromEntries(attrs.map(({ name, value }) => [name, value])),
  }));
}

test("whatever is typed stays text, in a paragraph, a fallback and an attribute", async () => {
  const pieces = [
    ..."{}`$\\<>&\"'/* \t\n;=\u00a0\u2028\u200b😀é",
    "${",
    "{{",
    "}}",
    "&amp;",
    "//",
    "/*",
    "  ",
    "word ".repeat(12),
  ];
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 }), {
    seed: 8,
    numRuns: 300,
  });
  const plain = texts.filter((text) => splitText(`${text} `).every((part) => typeof part === "string"));
  const markup = plain.map((text) =>
    element("p", { title: text, lang: `{{a}} ${text}` }, [text, variable("unset", text), text], ["lang"]),
  );
  expect(plain.length).toBeGreaterThan(250);
  expect(await elementsOf(await templateOf(markup), { a: "A" })).toEqual(
    plain.map((text) => ({ text: text.repeat(3), title: text, lang: `A ${text}` })),
  );
});

test("a variable may have the name of anything in the template's own code", async () => {
  const names = [
    "class",
    "styles",
    "brand",
    "subject",
    "Text",
    "BaseLayout",
    "index",
    "encodeURIComponent",
    "été",
  ];
  const row = element(
    "Text",
    { style: { margin: 0 } },
    names.map((name) => variable(name)),
  );
  const link = element("a", { href: "https://a.dev/{{index}}" }, [variable("item")], ["href"]);
  const template = await templateOf([{ type: "repeat", path: "item", item: "item", children: [row, link] }]);
  const props = { ...Object.fromEntries(names.map((name, at) => [name, `${at}/`])), item: ["only"] };
  expect(await elementsOf(template, props)).toMatchObject([
    { text: "0/1/2/3/4/5/6/7/8/" },
    { text: "only", href: "https://a.dev/6%2F" },
  ]);
});

test("a prop is required unless each use has a fallback or a show-if around it", async () => {
  const shown = { type: "showIf", path: "vip", negate: false, children: [variable("tier.name")] };
  const template = await templateOf([variable("a"), variable("b", "x"), shown], { subject: "{{c}}" });
  expect([...template.required].sort()).toEqual(["a", "c"]);
  expect((await template.render({ a: "A", c: "C", vip: true })).text).toBe("Ax");
});

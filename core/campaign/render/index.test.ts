import { describe, expect, it } from "vitest";
import { loadSource } from "../../../tests/fast-render/support.js";
import { createCampaignRenderer } from "./index.js";
import { MAX_SHAPES } from "./shapes.js";

const columns = ["email", "name", "First Name", "url"];
const rows = (count) => Array.from({ length: count }, (_, index) => ({ name: `Ada ${index}` }));

/** Renders the rows, each equal to its full render, and gives the report. */
async function reportOn(source, given) {
  const template = await loadSource(source);
  const renderer = await createCampaignRenderer(template, { fast: true, columns });
  const mails = await Promise.all(given.map(renderer.render));
  for (const [index, row] of given.entries()) expect(mails[index]).toEqual(await template.render(row));
  return renderer.report();
}

describe("which path runs", () => {
  it("has React render a shape once, and only samples after that", async () => {
    const template = await loadSource(`
      export default ({ name }) => { globalThis.fastRenderRuns++; return <Text>{name}</Text>; };`);
    globalThis.fastRenderRuns = 0;
    const renderer = await createCampaignRenderer(template, { fast: true, columns });
    for (const row of rows(100)) await renderer.render(row);
    expect(globalThis.fastRenderRuns).toBe(100 + [1, 2, 4, 8, 16, 32, 64].length);
    expect(renderer.report()).toEqual({
      path: "fast",
      reason: "Values were spliced into 1 shape of the template.",
    });
  });

  it.each([
    ["the hook useId", "export default ({ name }) => <p id={React.useId()}>{name}</p>;"],
    ["an async component", "export default async ({ name }) => <p>{name}</p>;"],
    [
      "a class component",
      "export default class extends React.Component { render() { return this.props.name; } }",
    ],
    ["context", "const C = React.createContext(1); export default (p) => <C value={2}>{p.name}</C>;"],
    [
      "a memo component inside <Tailwind>",
      `const A = React.memo((p) => <p className="p-1">{p.name}</p>); export default (p) => <Tailwind><A {...p} /></Tailwind>;`,
    ],
  ])("renders in full, and says so, with %s", async (what, source) => {
    expect(await reportOn(source, rows(3))).toEqual({ path: "full", reason: expect.stringContaining(what) });
  });

  it("stays fast through memo, forwardRef, cloned children and a Tailwind plugin", async () => {
    const source = `const Bold = React.forwardRef(({ children }, _) => React.Children.map(children, (child) => React.cloneElement(child, { title: "t" })));
      export default React.memo(({ name }) => <Tailwind config={{ plugins: [() => {}] }}><Bold><Text className="p-1">{name}</Text></Bold></Tailwind>);`;
    expect((await reportOn(source, rows(5))).reason).toContain("into 1 shape");
  });

  it("stays fast through useMemo and useCallback", async () => {
    const source = `export default ({ name }) => {
      const shout = React.useCallback((text) => text.toUpperCase(), []);
      return <Text>{React.useMemo(() => shout(name), [name])}</Text>;
    };`;
    expect(await reportOn(source, rows(5))).toEqual({
      path: "fast",
      reason: expect.stringContaining("1 shape"),
    });
  });

  it("leaves a script address to React, and a broken character to the renderer", async () => {
    const given = ["https://a.example", " java\nscript:alert(1)", "https://b.example", "a\ud83d", "a\0b"];
    const report = await reportOn(
      "export default ({ url }) => <Link href={url}>{url}</Link>;",
      given.map((url) => ({ url })),
    );
    expect(report).toEqual({ path: "mixed", reason: expect.stringContaining("2 rows: a value holds a NUL") });
  });

  it("keeps a bounded number of shapes", async () => {
    const report = await reportOn(
      "export default ({ name }) => <Markdown>{name}</Markdown>;",
      rows(MAX_SHAPES + 5),
    );
    expect(report.reason).toMatch(new RegExp(`${MAX_SHAPES} shapes.* 5 rows: the rows differ`));
  });

  it("falls back for good when a sampled row differs", async () => {
    const template = await loadSource(
      "let runs = 0; export default () => <Text>{runs++ < 5 ? 0 : runs}</Text>;",
    );
    const renderer = await createCampaignRenderer(template, { fast: true, columns });
    for (const row of rows(10)) await renderer.render(row);
    expect(renderer.report()).toEqual({
      path: "mixed",
      reason: expect.stringContaining("7 rows: a sampled row differed"),
    });
  });

  it("can be turned off", async () => {
    const renderer = await createCampaignRenderer(await loadSource("export default () => <p />;"), {
      fast: false,
      columns,
    });
    expect(renderer.report()).toEqual({ path: "full", reason: expect.stringContaining("turned off") });
  });

  it("refuses a row that lacks a prop or throws, by line, and stays fast for the others", async () => {
    const template = await loadSource(
      "export default ({ url }: { url: string }) =>\n<p>{new URL(url).host}</p>;",
    );
    const renderer = await createCampaignRenderer(template, { fast: true, columns });
    await renderer.render({ url: "https://a.example" });
    await expect(renderer.render({ url: "" })).rejects.toMatchObject({ code: "missing_props" });
    await expect(renderer.render({ url: "nope" })).rejects.toThrow("emails/mail.tsx:3: Invalid URL");
    expect((await renderer.render({ url: "https://b.example" })).text).toBe("b.example");
    expect(renderer.report().path).toBe("fast");
  });
});

describe.each([true, false])("placeholders, with fast: %s", (fast) => {
  async function third(source, row, options = {}, files = {}) {
    const renderer = await createCampaignRenderer(await loadSource(source, files), {
      fast,
      columns,
      ...options,
    });
    // The first two rows are samples.
    for (const _ of [1, 2]) await renderer.render(row);
    const mail = await renderer.render(row);
    expect(renderer.report().path).toBe(fast ? "fast" : "full");
    return mail;
  }

  it.each(["<b>", "{{email}}", "=1+1", "$&", "{{nope}}"])(
    "a cell holding %s stays that text",
    async (name) => {
      const source =
        'export const subject = "To {{ NAME }}"; export default ({ name }) => <Text>{"{{Name}}"} {name} {`{{name}} ${name}`}</Text>;';
      const mail = await third(source, { email: "a@example.com", name });
      expect(mail.subject).toBe(`To ${name}`);
      expect(mail.text).toBe([name, name, name, name].join(" "));
      expect(mail.html).not.toMatch(/<b>|a@example|\uFEFF/);
    },
  );

  it("doesn't take a cell for the template's text, even with the invisible tag", async () => {
    const mail = await third("export default ({ name }) => <p>{name}</p>;", {
      email: "a@example.com",
      name: "{{email\uFEFF}}",
    });
    expect(mail.text).toBe("{{email}}");
  });

  it("escapes each value for its place", async () => {
    const source = `export default () => <Html><a href="https://example.com/?who={{name}}" title="{{name}}" style={{ color: "{{name}}" }}>Go</a>
      <Link href="{{url}}">Open</Link><Link href="{{email}}">Bad</Link><Markdown>{"**{{first name}}**"}</Markdown></Html>;`;
    const row = {
      name: `a&b; "c"`,
      url: "https://example.com/?a=1&b=2",
      email: "javascript:x",
      "First Name": "_<i>_",
    };
    const { html, text } = await third(source, row);
    expect(html).toContain(
      `<a href="https://example.com/?who=a%26b%3B%20%22c%22" title="a&amp;b; &quot;c&quot;" style="color:ab c">`,
    );
    expect(html).toContain('href="https://example.com/?a=1&b=2"');
    expect(html).toContain('href="#"');
    expect(html).toContain(">_&lt;i&gt;_</strong>");
    expect(text).toContain("Go https://example.com/?who=a%26b%3B%20%22c%22");
  });

  it("fills imported copy, and keeps a subject on one line", async () => {
    const source = `import copy from "./copy.json"; export default () => <Text>{copy.hello}</Text>;`;
    const files = { "emails/copy.json": { hello: "Hi {{First Name}}{{url}}" } };
    const mail = await third(source, { firstName: "A\r\nBcc: x" }, { subject: "{{first name}}!" }, files);
    expect(mail).toMatchObject({ subject: "A Bcc: x!", text: "Hi A\r\nBcc: x" });
  });

  it("leaves alone a template's own filling, code samples and braces written apart", async () => {
    const source = `export default ({ name }) => <p>{"Hi {{who}}".replace("{{who}}", name)} {"{{ a: 1 }}"} {"{{"}b{"}}"}</p>;`;
    expect((await third(source, { name: "Ada" })).text).toBe("Hi Ada {{ a: 1 }} {{b}}");
  });

  it("refuses an unknown placeholder, before any row where it stands in the JSX", async () => {
    const unknown = (message) => ({ code: "unknown_placeholder", message: expect.stringContaining(message) });
    const inBranch = await loadSource('export default ({ url }) =>\n<p>{url ? "Hi {{nmae}}" : ""}</p>;');
    await expect(createCampaignRenderer(inBranch, { fast, columns })).rejects.toMatchObject({
      ...unknown("emails/mail.tsx:3 has {{nmae}}"),
      hint: expect.stringContaining('Did you mean "name"?'),
    });
    const indirect = 'const copy = "{{city}}"; export default () => <p>{copy}</p>;';
    await expect(third(indirect, {})).rejects.toMatchObject(unknown("{{city}}"));
    await expect(third(indirect, {}, { subject: "{{x}}" })).rejects.toMatchObject(
      unknown("The subject has {{x}}"),
    );
  });
});

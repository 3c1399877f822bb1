import { resolve } from "node:path";
import { execa } from "execa";
import { createElement as h } from "react";
import { describe, expect, test } from "vitest";
import { createCampaignRenderer } from "../../core/campaign/render/index.js";
import { checkMessage } from "../../scaffolds/runtime/mail/check-message.js";
import { renderEmail } from "../../scaffolds/runtime/mail/render-email.js";
import { loadSource } from "../fast-render/support.js";
import { tempDir } from "../support/cli.js";
import { linkPackages, OWN_MODULES } from "./support.js";

const render = (component, props = {}, subject = "") =>
  renderEmail({ module: { default: component, subject }, required: [] }, props);

describe("a long subject", () => {
  const long = "x".repeat(200_000);
  const cut = `${"x".repeat(499)}…`;
  const subjectOf = async (name) => (await render(() => null, { name }, "{{name}}")).subject;

  test("is cut at 500 characters, and not inside an emoji", async () => {
    expect(await subjectOf(long)).toBe(cut);
    expect(await subjectOf("x".repeat(500))).toBe("x".repeat(500));
    expect(await subjectOf("😀".repeat(300))).toBe(`${"😀".repeat(249)}…`);
  });

  test("is cut in a campaign, and in a message that no template made", async () => {
    const template = await loadSource("export default () => <p>Hi</p>;");
    const campaign = await createCampaignRenderer(template, {
      fast: true,
      columns: ["name"],
      subject: "{{name}}",
    });
    expect((await campaign.render({ name: long })).subject).toBe(cut);
    const message = { from: "a@example.com", to: "b@example.com", subject: long, html: "", text: "" };
    expect(checkMessage(message).subject).toBe(cut);
  });
});

describe("links", () => {
  const UNSAFE = [
    "data:text/html,evil",
    "data:image/svg+xml,evil",
    " \u0001DaTa:,evil",
    "java\tscript:evil",
    "vbscript:evil",
  ];
  const SAFE = ["https://example.com/?a=data:b", "tel:0123", "myapp://open", "data.html", "json"];
  const IMAGE = "data:image/png;base64,AAAA";

  test.each(UNSAFE)("%j becomes #, in both parts", async (href) => {
    const { html, text } = await render(() => h("a", { href }, "Open"));
    expect([html.includes('<a href="#">'), text]).toEqual([true, "Open"]);
  });

  test.each([
    "<a href='data:,evil'>a</a>",
    "<A HREF = data:,evil>a</A>",
    '<a href="&#100;at&#x61&colon;,evil">a</a>',
    '<a href="java&Tab;script:evil">a</a>',
    '<form action="javascript:evil"></form>',
    '<img src="vbscript:evil">',
  ])("%s is removed from raw HTML", async (__html) => {
    const { html } = await render(() => h("div", { dangerouslySetInnerHTML: { __html } }));
    expect(html).not.toContain("evil");
  });

  test.each([
    ["a prop", "({ url, image }) => <Html><Button href={url}>Go</Button><Img src={image} /></Html>"],
    ["a placeholder", '() => <Html><Button href="{{url}}">Go</Button><Img src="{{image}}" /></Html>'],
    ["two placeholders", '() => <Html><a href="{{head}}{{tail}}">Go</a><Img src="{{image}}" /></Html>'],
  ])(
    "a campaign removes an unsafe link from %s, and keeps the others and inline images",
    async (_, source) => {
      const template = await loadSource(`export default ${source};`);
      const columns = ["url", "image", "head", "tail"];
      const campaign = await createCampaignRenderer(template, { fast: true, columns });
      // Twice, since the first rows and the first of each shape are rendered in full.
      for (const url of [...SAFE, ...UNSAFE, ...SAFE, ...UNSAFE]) {
        const { html, text } = await campaign.render({
          url,
          image: IMAGE,
          head: url.slice(0, 2),
          tail: url.slice(2),
        });
        expect(html).toContain(`href="${SAFE.includes(url) ? url : "#"}"`);
        expect(html).toContain(`src="${IMAGE}"`);
        expect(html + text).not.toContain("evil");
      }
      expect(campaign.report().path).toBe("fast");
    },
  );
});

describe("a render that never ends", () => {
  const TEMPLATE = `import { createContext, useContext } from "react";
    import { Tailwind } from "react-email";
    async function Late({ wait }) { globalThis.onLate(); await wait(); return <p>Late</p>; }
    const Word = createContext("Lost its context");
    function Healthy({ over }) {
      const word = useContext(Word);
      if (word === "Fine" && !over()) throw new Promise(setImmediate);
      return <p>{word}</p>;
    }
    export default ({ wait, over }) => wait
      ? <Tailwind><div><Late wait={wait} /></div></Tailwind>
      : <Word.Provider value="Fine"><Healthy over={over} /></Word.Provider>;`;

  // The time limit runs out at the template's third try, and the script can end only if React then stops.
  const script = (root, wait) => `
    import { load } from ${JSON.stringify(resolve("tests/templates/support.ts"))};
    const template = await load(${JSON.stringify(root)}, "mail", { required: [] });
    let turnsLeft = Infinity;
    const { setTimeout } = globalThis;
    let runOut;
    let tries = 0;
    globalThis.setTimeout = (run, ms) => (ms === 10000 ? void (runOut = run) : setTimeout(run, ms));
    globalThis.onLate = () => ++tries === 3 && setTimeout(runOut, 0);
    const healthy = template.render({ over: () => --turnsLeft < 0 });
    const { code, message } = await template.render({ wait: ${wait} }).catch((error) => error);
    turnsLeft = 5;
    console.log(JSON.stringify({ code, message, healthy: (await healthy).text }));`;

  test.each([
    ["a timer", "() => new Promise((done) => setTimeout(done, 1))"],
    ["nothing", "() => {}"],
  ])("an async child of <Tailwind> that awaits %s fails alone, and the process can end", async (_, wait) => {
    const root = tempDir({ "emails/mail.tsx": TEMPLATE });
    linkPackages(root, OWN_MODULES);
    const args = ["--import", "tsx", "--input-type=module", "-e", script(root, wait)];
    const { stdout } = await execa(process.execPath, args, { timeout: 50_000 });
    expect(JSON.parse(stdout)).toEqual({
      code: "render_failed",
      message: expect.stringMatching(/more than 10 s.*<Tailwind>/),
      healthy: "Fine",
    });
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createCampaignRenderer } from "../../core/campaign/render/index.js";
import { createShapes } from "../../core/campaign/render/shapes.js";
import { UnprovenValue } from "../../core/campaign/render/stencil.js";
import { openTemplate } from "../../core/templates/analysis/open.js";
import { listTemplates } from "../../core/templates/list.js";
import { loadTemplate } from "../../core/templates/load.js";
import { requiredProps } from "../../core/templates/props.js";
import { tempDir } from "../support/cli.js";
import { KINDS_DIR, linkPackages, load, OWN_MODULES, react18Modules } from "../templates/support.js";
import { propsLike } from "./support.js";

const HERE = import.meta.dirname;
const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);
const COMPUTED = { name: "", city: "", plan: "", url: "", amount: 1, tags: [""] };

/** Goes below the sampling, which would hide a difference by answering with the full render. */
async function expectExact(template, sample, rows) {
  const shapes = await createShapes(await openTemplate(template, () => () => undefined));
  let spliced = 0;
  for (const props of fc.sample(propsLike(sample, template.required), { seed: 7, numRuns: rows * RUNS })) {
    const fast = await shapes.render(props).catch((error) => {
      if (!(error instanceof UnprovenValue) && !(error instanceof URIError)) throw error;
    });
    if (!fast) continue;
    spliced++;
    const { html, text } = await template.render(props);
    expect({ props, html: fast.html, text: fast.text }).toEqual({ props, html, text });
  }
  expect(spliced).toBeGreaterThan(rows * 0.8);
}

describe("the fast path is byte-equal to a full render", () => {
  const kinds = listTemplates(KINDS_DIR);
  const required = requiredProps(kinds.map(({ file }) => file));

  it.each(kinds)("on the kind $name", async (kind) => {
    const template = await loadTemplate(kind, { required: required.get(kind.file) });
    await expectExact(template, { ...template.previewProps, unsubscribeUrl: "" }, 25);
    const renderer = await createCampaignRenderer(template, {
      fast: true,
      columns: Object.keys(template.previewProps),
    });
    expect(await renderer.render(template.previewProps)).toEqual(
      await template.render(template.previewProps),
    );
    expect(renderer.report().path).toBe("fast");
  });

  it("on a template that branches on, slices, upper-cases, URL-encodes and formats its props", async () => {
    await expectExact(await load(HERE, "computed"), COMPUTED, 300);
  });

  it("on Tailwind", async () => {
    const template = await load(HERE, "tailwind");
    await expectExact(template, template.previewProps, 40);
  });

  it("on preformatted text, data tables, Markdown and code", async () => {
    await expectExact(await load(HERE, "measured"), { name: "", city: "", plan: "" }, 40);
  });

  it.each([
    ["@react-email/components", "@react-email/components", () => OWN_MODULES, undefined],
    ["React 18", "react-email", react18Modules, undefined],
    ["the host's React and our components", "react-email", react18Modules, ["react", "react-dom"]],
  ])("with %s", async (_, components, modules, packages) => {
    const source = (name) =>
      readFileSync(join(HERE, `emails/${name}.tsx`), "utf8").replace('"react-email"', `"${components}"`);
    const root = tempDir({
      "emails/computed.tsx": source("computed"),
      "emails/tailwind.tsx": source("tailwind"),
    });
    linkPackages(root, modules(), packages);
    await expectExact(await load(root, "computed"), COMPUTED, 40);
    const tailwind = await load(root, "tailwind");
    await expectExact(tailwind, tailwind.previewProps, 8);
  });
});

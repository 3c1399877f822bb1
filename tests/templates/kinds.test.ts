import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { SyntaxKind } from "ts-morph";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { KIND_NAMES } from "../../actions/template/kinds.js";
import { parseSource } from "../../actions/template/syntax.js";
import { findTemplate } from "../../core/templates/find.js";
import { type LoadedTemplate, loadTemplate } from "../../core/templates/load.js";
import { launchChromium } from "../support/chromium.js";
import { KINDS_DIR } from "./support.js";

const unsubscribeUrl = "https://example.com/unsubscribe?t=1";
let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Runs in the page: the lowest WCAG contrast of any visible text. */
function lowestContrast() {
  const luminance = (colour) => {
    const [r, g, b] = colour
      .match(/[\d.]+/g)
      .map((part) => (part / 255 <= 0.04045 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
  };
  const ratios = [...document.body.querySelectorAll("*")]
    .filter(
      (element) => element.checkVisibility() && [...element.childNodes].some((node) => node.nodeType === 3),
    )
    .map((element) => luminance(getComputedStyle(element).color) / luminance(behind(element)));
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}

describe.each([...KIND_NAMES, "follow-up"])("%s", (kind) => {
  let template: LoadedTemplate;
  beforeAll(async () => {
    template = await loadTemplate(findTemplate(KINDS_DIR, kind));
  });

  test("shows every prop, and the unsubscribe link only when it is given", async () => {
    const { html, text, subject } = await template.render({ ...template.previewProps, unsubscribeUrl });
    const leaves = (value) =>
      typeof value === "object" ? Object.values(value).flatMap(leaves) : [String(value)];
    expect(leaves(template.previewProps).filter((value) => !text.includes(value))).toEqual([]);
    expect(text).toContain(`Unsubscribe ${unsubscribeUrl}`);
    expect(subject).not.toBe("");
    expect(html).toMatch(/<html[^>]* lang="en".*data-skip-in-text="true">[^<]{10}/s);
    expect((await template.render(template.previewProps)).html).not.toContain("Unsubscribe");
  });

  test("needs its required props only, and then holds no sample", async () => {
    const real = (name) => (Array.isArray(template.previewProps[name]) ? [] : "real");
    const { html, text } = await template.render({
      name: null,
      ...Object.fromEntries(template.required.map((name) => [name, real(name)])),
    });
    expect(html).not.toMatch(/example\.com|undefined|null/);
    expect(text).toContain("Hi there,");
    expect(template.required.length === 0).toBe(["welcome", "follow-up", "blank"].includes(kind));
  });

  test("calls nothing but map, so that it can be exported", () => {
    const calls = parseSource(readFileSync(join(KINDS_DIR, `${kind}.tsx`), "utf8")).getDescendantsOfKind(
      SyntaxKind.CallExpression,
    );
    expect(
      calls.map((call) => call.getExpression().getText()).filter((callee) => !callee.endsWith(".map")),
    ).toEqual([]);
  });

  test("is 600 px wide, fits a phone with long values, and is readable in light and dark", async () => {
    const long = Object.entries(template.previewProps).map(([name, value]) => [
      name,
      typeof value === "string" ? value + "x".repeat(120) : value,
    ]);
    const page = await browser.newPage();
    await page.setContent((await template.render({ ...Object.fromEntries(long), unsubscribeUrl })).html);
    expect((await page.locator(".card").boundingBox()).width).toBe(600);
    await page.setViewportSize({ width: 320, height: 600 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      expect(await page.evaluate(lowestContrast)).toBeGreaterThanOrEqual(4.5);
    }
    await page.close();
  });
});

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "./chromium.js";

const AXE = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

/**
 * One Chromium for a test file. Gives a function that opens a page until the test ends, and fails that test on a
 * console error that `expectedErrors` doesn't match.
 */
export function sharedBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async (url, { expectedErrors = /$^/, ...options } = {}) => {
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      locale: "en-GB",
      timezoneId: "UTC",
      ...options,
    });
    const page = await context.newPage();
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.stack));
    onTestFinished(async () => {
      await context.close();
      expect(errors.filter((error) => !expectedErrors.test(error))).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** axe's serious and critical findings. Frames are left out: they hold the user's mail. */
export async function seriousFindings(page) {
  await page.evaluate(readFileSync(AXE, "utf8"));
  const { violations, passes } = await page.evaluate("axe.run({ iframes: false, preload: false })");
  expect(passes.length).toBeGreaterThan(0);
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

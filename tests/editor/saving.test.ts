import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sharedBrowser } from "../support/browser.js";
import { cli, initialisedHost, read, writeFiles } from "../support/cli.js";
import {
  button,
  CONFIG,
  card,
  eventually,
  field,
  hostWith,
  ONBOARDING,
  PROVIDER,
  post,
  save,
  savedConfig,
  startPreview,
} from "./support.js";

const open = sharedBrowser();
const editOnDisk = (root, from, to) => writeFiles(root, { [CONFIG]: read(root, CONFIG).replace(from, to) });

test("the page follows the file, and asks when it has edits of its own", async () => {
  const root = hostWith([ONBOARDING]);
  const page = await open((await startPreview(root)).url, { expectedErrors: /409/ });
  await card(page, "pause").getByText("Wait 2 days").waitFor();
  editOnDisk(root, '"2d"', '"3d"');
  await card(page, "pause").getByText("Wait 3 days").waitFor();

  await field(page, "Subject").fill("Mine");
  editOnDisk(root, '"3d"', '"4d"');
  await page.getByText("The changes don’t overlap").waitFor();
  await page.keyboard.press("Control+s");
  await page.getByText("First keep or discard").waitFor();
  await button(page, "Keep my edits").click();
  await save(page);
  expect(savedConfig(root).automations[0].steps).toMatchObject([
    { subject: "Mine" },
    { duration: "4d" },
    {},
    {},
  ]);

  // The file changes while the save is on its way, so only If-Match can tell.
  await field(page, "Subject").fill("Mine again");
  await page.route("**/api/config", (route) => {
    if (route.request().method() === "POST") editOnDisk(root, '"Mine"', '"Theirs"');
    return route.continue();
  });
  const refused = page.waitForResponse((response) => response.status() === 409);
  await button(page, "Save").click();
  await refused;
  await page.getByText("both changed the same part of Onboarding").waitFor();
  expect(await field(page, "Subject").inputValue()).toBe("Mine again");
  await button(page, "Discard my edits").click();
  await eventually(() => field(page, "Subject").inputValue()).toBe("Theirs");
  expect(read(root, CONFIG)).toContain('"Theirs"');
});

test("a broken or read-only file is explained and left alone, the edits stay, and leaving warns", async () => {
  const root = hostWith([ONBOARDING]);
  const good = read(root, CONFIG);
  const page = await open((await startPreview(root)).url, { expectedErrors: /status of (400|403|422)/ });
  await field(page, "Subject").fill("Mine");
  writeFiles(root, { [CONFIG]: "{ oops" });
  await page.getByText("is broken, and won’t be overwritten").waitFor();
  await button(page, "Save").click();
  await page.getByText("Fix the file first").waitFor();
  expect(read(root, CONFIG)).toBe("{ oops");

  rmSync(join(root, CONFIG));
  await page.getByText("Restore the file").waitFor();
  expect(await field(page, "Subject").inputValue()).toBe("Mine");

  writeFiles(root, { [CONFIG]: good });
  chmodSync(join(root, CONFIG), 0o444);
  await page.getByText("Make the file writable").waitFor();
  await page.getByText("is broken").waitFor({ state: "detached" });
  await button(page, "Save").click();
  await page.getByRole("alert").getByText("is read-only").waitFor();
  expect(read(root, CONFIG)).toBe(good);

  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
  chmodSync(join(root, CONFIG), 0o644);
  await save(page);
  expect(read(root, CONFIG)).toBe(good.replace("Hello, {{name}}", "Mine"));
});

test("the config's routes change only what differs, and refuse what is stale, invalid or broken", async () => {
  const lines = [
    "\uFEFF{",
    `\t"provider": ${JSON.stringify(PROVIDER)},`,
    '\t"ours":   [1.0, 12345678901234567890],',
    `\t"automations": [${JSON.stringify(ONBOARDING)}]`,
    "}",
  ];
  const text = lines.join("\r\n");
  const root = hostWith([], { [CONFIG]: text });
  const api = `${(await startPreview(root)).url}/api/config`;
  const loaded = await fetch(api);
  const [config, etag] = [await loaded.json(), loaded.headers.get("ETag")];
  expect(config.automations).toEqual([ONBOARDING]);
  const withDelay = (duration) => JSON.parse(JSON.stringify(config).replace('"2d"', `"${duration}"`));

  expect((await post(api, withDelay("5d"), { "If-Match": etag })).status).toBe(200);
  expect(read(root, CONFIG)).toBe(text.replace('"2d"', '"5d"'));
  expect((await post(api, withDelay("6d"), { "If-Match": etag })).status).toBe(409);
  const invalid = await post(api, withDelay("soon"));
  expect([invalid.status, (await invalid.json()).error.problems[0].path]).toEqual([
    400,
    "automations[0].steps[1].duration",
  ]);
  for (const body of ["", "{", "[]", "null", "[".repeat(100_000)]) {
    expect((await fetch(api, { method: "POST", body })).status).toBe(400);
  }
  expect(read(root, CONFIG)).toBe(text.replace('"2d"', '"5d"'));
  expect((await post(api, withDelay("7d"))).status).toBe(200);
  expect(read(root, CONFIG)).toBe(text.replace('"2d"', '"7d"'));

  for (const broken of ["", "{ oops", '{ "automations": 3 }', text.replace("{", '{ "version": 2,')]) {
    writeFiles(root, { [CONFIG]: broken });
    expect(await (await post(api, config)).json()).toMatchObject({ error: { code: "broken_config" } });
    expect(read(root, CONFIG)).toBe(broken);
  }
});

test("a save leaves the host's registry up to date", async () => {
  const root = await initialisedHost();
  const { url } = await startPreview(root);
  await post(`${url}/api/config`, { ...savedConfig(root), automations: [ONBOARDING] });
  const { problems } = (await cli(root, ["check", "--json"])).json;
  expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
  expect(read(root, "utils/email/registry.ts")).toContain("project.created");
});

import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { run } from "../support/app.js";
import { read, TYPESCRIPT_APP, tempDir } from "../support/cli.js";

export const CLI = join(packageRoot, "dist", "cli.js");
export const CONFIG = "automations.config.json";
export const PROVIDER = { adapter: "nodemailer", from: "Acme <hello@acme.test>" };

export const ONBOARDING = {
  id: "onboarding",
  name: "Onboarding",
  trigger: { type: "event", event: "user.signup" },
  steps: [
    { id: "hello", type: "send", template: "welcome", subject: "Hello, {{name}}" },
    { id: "pause", type: "delay", duration: "2d" },
    { id: "active", type: "wait", event: "project.created", timeout: "1d", elseSteps: ["nudge"] },
    { id: "nudge", type: "send", template: "follow-up" },
  ],
};

export const template = (subject, body, head = "") => `${head}
export const subject = ${JSON.stringify(subject)};
export default function Mail({ name = "there" }) {
  return <html lang="en"><body>${body}</body></html>;
}
Mail.PreviewProps = { name: "Ada" };
`;

/** A host with a config and two small templates, and no packages of its own. */
export const hostWith = (automations, files = {}) =>
  tempDir({
    ...TYPESCRIPT_APP,
    [CONFIG]: { provider: PROVIDER, automations },
    "emails/welcome.tsx": template("Welcome", "<h1>Welcome, {name}</h1>"),
    "emails/follow-up.tsx": template("How is it going?", "<h1>Still there, {name}?</h1>"),
    ...files,
  });

export const savedConfig = (root) => JSON.parse(read(root, CONFIG));

/** Runs the built `preview` until the test ends. Gives its JSON reply. */
export async function startPreview(root, { args = ["--port", "0", "--no-open"], env, cli = CLI } = {}) {
  const child = run(root, process.execPath, [cli, "preview", "--json", ...args], { env, reject: false });
  const stop = () => {
    child.kill();
    return child;
  };
  onTestFinished(stop);
  const [line] = await Promise.race([once(child.stdout, "data"), child.then(({ all }) => [all])]);
  return { ...JSON.parse(line), stop };
}

export const post = (url, body, headers) =>
  fetch(url, { method: "POST", body: JSON.stringify(body), headers });

export const eventually = (value) => expect.poll(value, { timeout: 60_000 });
export const card = (page, id) => page.locator(`[data-step="${id}"]`);
export const cardIds = (page) =>
  page.locator("[data-step]").evaluateAll((all) => all.map((one) => one.dataset.step));
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const field = (page, label) => page.getByLabel(label, { exact: true });
export const mailShows = (page, text) => page.frameLocator("iframe").getByText(text).waitFor();

export async function save(page) {
  await page.keyboard.press("Control+s");
  await button(page, "Saved").waitFor();
}

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("after a signal, the process waits timeouts.shutdownMs for work that hangs", () => {
  const script = `
    import { createMailer } from ${JSON.stringify(new URL("./mailer.ts", import.meta.url))};
    const { work } = createMailer({ templates: {}, timeouts: { shutdownMs: 30 } });
    work.track(new Promise(() => setInterval(() => {}, 1000)));
    process.emit("SIGTERM");
    // Timers fire in order, so this one is reached only if the mailer waits longer than it was told to.
    setTimeout(() => process.exit(1), 1000);`;
  const { signal } = spawnSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script]);
  expect(signal).toBe("SIGTERM");
});

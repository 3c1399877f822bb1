// This import comes first, because the app's own modules may read their settings as they load.
import "./support/load-env.js";
import { messageOf } from "../../runtime/mail/errors.js";
import { automations } from "../lib/automations.js";

/** Works until it is told to stop, and then lets the sends in flight end. */
async function work(): Promise<void> {
  // A signal often comes twice, from the terminal and from the package manager.
  const told = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  await automations.startWorker();
  console.log("[email] The worker is running.");
  await told;
  await automations.close();
  console.log("[email] The worker has stopped.");
}

// What the hooks have opened, such as the app's own database pool, would keep the process alive.
work().then(
  () => process.exit(0),
  (error: unknown) => {
    console.error(`[email] The worker failed: ${messageOf(error)}`);
    process.exit(1);
  },
);

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished, test } from "vitest";
import { sharedBrowser } from "../support/browser.js";
import { tempDir } from "../support/cli.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { commitAll, copyOfCheckout, expectActionsToWork, expectEditorToWork, npmInstall } from "./support.js";

const open = sharedBrowser();

test("an install from a git URL builds itself, and every action works", async () => {
  const repository = await copyOfCheckout();
  await commitAll(repository);
  const tools = tempDir({ "package.json": {} });
  await npmInstall(tools, `git+${pathToFileURL(repository)}`);
  const bin = join(tools, "node_modules/.bin/email-automater");
  const smtp = await startSmtpServer();
  onTestFinished(smtp.close);
  await expectEditorToWork(await expectActionsToWork(process.execPath, bin, smtp), bin, open);
});

import { once } from "node:events";
import { type Exported, exportTemplates, type Job } from "../../core/export/index.js";
import { applyFolderPlan, RECORD_FILE } from "../../core/host/plan/folder.js";
import { tree, watchChanges } from "../../editor/server/changes.js";
import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Context } from "../action.js";

/** Exports now and after each change, until the process is interrupted. A failure is reported, and watching goes on. */
export async function watch(job: Job, { terminal, force, interruption }: Context): Promise<void> {
  const signal = interruption();
  const { red, yellow } = terminal.paint;
  const isSource = (path: string): boolean =>
    /\.([cm]?[jt]sx?|json)$/.test(path) && !path.endsWith(RECORD_FILE);
  // Watch folders too: a folder's modification time shows that a file was added.
  const changes = watchChanges({
    sources: () => tree(job.dir).filter((path) => isSource(path) || !/\.\w+$/.test(path)),
  });
  let first = true;

  function write({ plan, problems, warnings, sources, templates }: Exported): void {
    for (const source of sources) changes.track("sources", source);
    // `--force` applies to the files that existed at the start, not to later edits.
    const applied = applyFolderPlan(plan, { dryRun: false, force: force && first });
    for (const { message, hint } of problems) terminal.say(`${red("Error:")} ${message}\n${hint}`);
    for (const warning of warnings) terminal.say(`${yellow("Warning:")} ${warning}`);
    const changed = applied.changes.filter(
      ({ action, path }) => action !== "keep" && !path.endsWith(RECORD_FILE),
    );
    terminal.say(
      `Exported ${templates.length} of ${templates.length + problems.length}; files changed: ${changed.length}.`,
    );
  }

  let queue = Promise.resolve();
  let waiting = false;
  function schedule(): void {
    if (waiting) return;
    waiting = true;
    queue = queue.then(async () => {
      waiting = false;
      try {
        if (!signal.aborted) write(await exportTemplates(job, () => {}));
      } catch (error) {
        terminal.say(`${red("Error:")} ${messageOf(error)}`);
      }
      first = false;
    });
  }

  const stop = changes.follow(schedule);
  schedule();
  if (!signal.aborted) await once(signal, "abort");
  stop();
  await queue;
}

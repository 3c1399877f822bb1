// What `preview` and `template --compose` share.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { withoutHostFiles } from "../core/host/env.js";
import { DEFAULT_PORT } from "../editor/server/listen.js";
import { openBrowser } from "../editor/server/open-browser.js";
import { ensurePage, runInit } from "../editor/server/own-commands.js";
import { CONFIG_FILE } from "../scaffolds/runtime/config/file.js";
import type { AnswersTo, Context, Result } from "./action.js";
import { parsed, toggle, wrongCall } from "./question.js";

function parsePort(typed: string, label = "--port"): number {
  if (/^\d{1,5}$/.test(typed) && Number(typed) <= 65_535) return Number(typed);
  throw wrongCall(`${label} can't be ${JSON.stringify(typed)}.`, "Give a number up to 65535, such as 4000.");
}

export const EDITOR_QUESTIONS = {
  port: parsed({
    flag: "--port",
    prompt: `The port. Left out, PORT, or else the first free one from ${DEFAULT_PORT}`,
    parse: (typed) => parsePort(typed),
  }),
  open: toggle({ flag: "--no-open", prompt: "Don't open the browser", default: true }),
};

/** Starts the editor, and opens the browser at `path`. */
export async function openEditor(
  { cwd, env, now, terminal, interruption }: Context,
  given: Partial<AnswersTo<typeof EDITOR_QUESTIONS>>,
  path = "",
): Promise<Result> {
  // A `PORT` in the host's `.env` is its app's, and its secrets are not for a browser or a package manager.
  const realEnv = withoutHostFiles(cwd, env);
  const asked = given.port ?? (realEnv.PORT ? parsePort(realEnv.PORT, "PORT") : undefined);
  await ensurePage(terminal);
  const signal = interruption();
  const { startEditor } = await import("../editor/server/start.js");
  const editor = await startEditor({
    root: cwd,
    env,
    now,
    port: asked,
    init: (request) => runInit(cwd, request, realEnv),
  });
  const url = `http://localhost:${editor.port}${path}`;
  if (given.open !== false) openBrowser(url, realEnv);

  const sample = !existsSync(join(cwd, CONFIG_FILE));
  const moved = asked === undefined && editor.port !== DEFAULT_PORT;
  const stopped = new Promise((done) => (signal.aborted ? done(0) : signal.addEventListener("abort", done)));
  return {
    data: { url, port: editor.port, sample },
    text: `The editor is at ${terminal.paint.cyan(url)}\n${terminal.paint.dim("Ctrl-C stops it.")}`,
    warnings: [
      ...(moved ? [`Port ${DEFAULT_PORT} is taken, so it uses ${editor.port}.`] : []),
      ...(sample ? [`There is no ${CONFIG_FILE} here, so it shows sample data. The page offers Init.`] : []),
    ],
    running: stopped.then(editor.close),
  };
}

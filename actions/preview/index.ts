import { existsSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_PORT } from "../../editor/server/listen.js";
import { startEditor } from "../../editor/server/start.js";
import { readHostEnv } from "../../host/env.js";
import { CONFIG_FILE } from "../../scaffolds/config/file.js";
import type { Env } from "../../scaffolds/runtime/message.js";
import { defineAction } from "../action.js";
import { parsed, toggle, wrongCall } from "../question.js";
import { openBrowser } from "./open-browser.js";
import { ensurePage, runInit } from "./own-commands.js";

function parsePort(typed: string, label = "--port"): number {
  if (/^\d{1,5}$/.test(typed) && Number(typed) <= 65_535) return Number(typed);
  throw wrongCall(`${label} can't be ${JSON.stringify(typed)}.`, "Give a number up to 65535, such as 4000.");
}

/** A `PORT` in the host's `.env` is its app's, and its secrets are not for a browser or a package manager. */
function withoutHostFiles(cwd: string, env: Env): Env {
  const fromFiles = readHostEnv(cwd, {});
  return Object.fromEntries(Object.entries(env).filter(([key, value]) => fromFiles[key] !== value));
}

export const action = defineAction({
  summary: "Open the visual editor: sequences, live previews of their mail, a simulator and the outbox.",
  questions: {
    port: parsed({
      flag: "--port",
      prompt: `The port. Left out, PORT, or else the first free one from ${DEFAULT_PORT}`,
      parse: (typed) => parsePort(typed),
    }),
    open: toggle({ flag: "--no-open", prompt: "Don't open the browser", default: true }),
  },

  async run({ cwd, env, now, terminal, interruption }, { given }) {
    const realEnv = withoutHostFiles(cwd, env);
    const asked = given.port ?? (realEnv.PORT ? parsePort(realEnv.PORT, "PORT") : undefined);
    await ensurePage(terminal);
    const signal = interruption();
    const editor = await startEditor({
      root: cwd,
      env,
      now,
      port: asked,
      init: (request) => runInit(cwd, request, realEnv),
    });
    const url = `http://localhost:${editor.port}`;
    if (given.open !== false) openBrowser(url, realEnv);

    const sample = !existsSync(join(cwd, CONFIG_FILE));
    const moved = asked === undefined && editor.port !== DEFAULT_PORT;
    const stopped = new Promise((done) =>
      signal.aborted ? done(0) : signal.addEventListener("abort", done),
    );
    return {
      data: { url, port: editor.port, sample },
      text: `The editor is at ${terminal.paint.cyan(url)}\n${terminal.paint.dim("Ctrl-C stops it.")}`,
      warnings: [
        ...(moved ? [`Port ${DEFAULT_PORT} is taken, so it uses ${editor.port}.`] : []),
        ...(sample
          ? [`There is no ${CONFIG_FILE} here, so it shows sample data. The page offers Init.`]
          : []),
      ],
      running: stopped.then(editor.close),
    };
  },
});

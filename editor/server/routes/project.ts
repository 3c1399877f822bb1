import { basename } from "node:path";
import { Hono } from "hono";
import * as z from "zod/v4";
import { findHost } from "../../../core/host/detect/index.js";
import { hostPath } from "../../../core/host/paths.js";
import { PROVIDER_FACTS } from "../../../core/host/providers.js";
import { PROVIDERS } from "../../../scaffolds/runtime/config/provider-names.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { ProjectInfo } from "../../api.js";
import { checkConfigWritable } from "../config-file.js";
import type { Editor } from "../editor.js";
import { readBody } from "../http.js";

const initRequest = z.object({
  provider: z.enum(PROVIDERS),
  from: z.string().max(400),
  install: z.boolean(),
});

function attempt<Value>(work: () => Value): { value: Value } | undefined {
  try {
    return { value: work() };
  } catch {
    return undefined;
  }
}

export function projectRoutes({ project }: Editor): Hono {
  const { root } = project;
  let initialising = false;
  return new Hono()
    .get("/api/project", (context) =>
      context.json<ProjectInfo>({
        name: attempt(() => findHost(root))?.value?.brand ?? basename(root),
        sample: project.isSample(),
        readOnly: !attempt(() => checkConfigWritable(root)),
        templatesDir: hostPath(root, project.templatesDir()),
        providers: Object.fromEntries(PROVIDERS.map((name) => [name, PROVIDER_FACTS[name].label])),
      }),
    )
    .post("/api/init", async (context) => {
      const request = await readBody(context, initRequest);
      if (initialising || !project.isSample()) {
        throw new EmailError("initialised", "Init has already been run here.", "Reload the page.");
      }
      initialising = true;
      await project.init(request).finally(() => {
        initialising = false;
      });
      return context.json({ ok: true });
    });
}

import { existsSync } from "node:fs";
import { Hono } from "hono";
import * as z from "zod/v4";
import { readConfigSource } from "../../../core/host/config/read.js";
import { detectHost } from "../../../core/host/detect/index.js";
import { hostPath } from "../../../core/host/paths.js";
import { checkTemplateName } from "../../../core/templates/name.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { CheckReply, RenderReply, TemplateInfo } from "../../api.js";
import type { Editor } from "../editor.js";
import { failureOf, readBody } from "../http.js";
import { SAMPLE_DIR } from "../project.js";

export const propsSchema = z.record(z.string(), z.unknown());

export const renderRequest = z.object({
  name: z.string(),
  props: propsSchema.optional(),
  overlay: propsSchema.optional(),
  subject: z.string().optional(),
});

export function templateRoutes({ project, renderer, changes }: Editor): Hono {
  return new Hono()
    .get("/api/templates", (context) => {
      changes.check("config");
      changes.check("templates");
      const templates = project.templates().map(({ name, file, placeholder }) => ({
        name,
        path: file.startsWith(SAMPLE_DIR) ? undefined : hostPath(project.root, file),
        placeholder,
        composed: existsSync(file.replace(/\.\w+$/, ".compose.json")),
      }));
      return context.json<TemplateInfo[]>(templates);
    })
    .post("/api/render", async (context) => {
      const reply: RenderReply = await renderer.render(await readBody(context, renderRequest)).then(
        (mail) => ({ mail }),
        (error: unknown) => ({ error: failureOf(error) }),
      );
      return context.json(reply);
    })
    .post("/api/check", async (context) => {
      const { name } = await readBody(context, z.object({ name: z.string() }));
      changes.check("templates");
      const own = project
        .templates()
        .some((found) => found.name === name && !found.file.startsWith(SAMPLE_DIR));
      return context.json<CheckReply>({ name, problems: own ? await renderer.check(name) : [] });
    })
    .post("/api/placeholder", async (context) => {
      const name = checkTemplateName((await readBody(context, z.object({ name: z.string() }))).name);
      readConfigSource(project.root);
      changes.check("templates");
      if (project.templates().some((template) => template.name === name)) {
        throw new EmailError("exists", `There is a template "${name}" already.`, "Choose another name.");
      }
      const { planPlaceholder } = await import("../../../core/templates/placeholder.js");
      const { applyPlan } = await import("../../../core/host/plan/apply.js");
      const host = detectHost(project.root);
      const file = planPlaceholder(host, name);
      await applyPlan(host, { files: [file] });
      return context.json({ ok: true, path: file.path });
    });
}

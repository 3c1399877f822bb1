import { Hono } from "hono";
import * as z from "zod/v4";
import { configSchema, type ProviderName } from "../../../scaffolds/runtime/config/schema.js";
import { parseMailbox } from "../../../scaffolds/runtime/mail/address.js";
import { createAdapter } from "../../../scaffolds/runtime/mail/create-adapter.js";
import { EmailError, isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Adapter, Provider } from "../../../scaffolds/runtime/mail/message.js";
import { sendUnrecorded } from "../../../scaffolds/runtime/mail/send-now.js";
import { createThrottle } from "../../../scaffolds/runtime/mail/throttle.js";
import type { TestReply, TestRoute } from "../../api.js";
import { shownConfig } from "../config-file.js";
import type { Editor } from "../editor.js";
import { readBody } from "../http.js";
import { renderRequest } from "./templates.js";

const PROVIDERS: Record<ProviderName, () => Promise<{ provider: Provider }>> = {
  resend: () => import("../../../scaffolds/runtime/providers/resend.js"),
  sendgrid: () => import("../../../scaffolds/runtime/providers/sendgrid.js"),
  nodemailer: () => import("../../../scaffolds/runtime/providers/nodemailer.js"),
  ses: () => import("../../../scaffolds/runtime/providers/ses.js"),
};

const request = renderRequest.extend({
  to: z.string().refine((text) => parseMailbox(text) !== undefined, "Not an email address"),
  /** Without this, the mail goes to the outbox whatever the environment holds. */
  real: z.boolean().default(false),
});

/** The pipeline's own hints are for an app's code. */
function forTheEditor(error: unknown): unknown {
  if (!isEmailError(error)) return error;
  const inDoubt = error.details.outcome === "unknown";
  const hint = inDoubt ? "It may have arrived. Look before you send it again." : "Nothing was sent.";
  return new EmailError("send_failed", error.message, hint);
}

export function testSendRoutes({ project, renderer }: Editor): Hono {
  async function sender(real: boolean): Promise<{ adapter: Adapter; from: string; replyTo?: string }> {
    const settings = configSchema.shape.provider.safeParse(shownConfig(project).json.provider).data;
    if (!settings) {
      throw new EmailError(
        "invalid_config",
        "The config's provider is not valid.",
        "Correct it in the file.",
      );
    }
    const { provider } = await PROVIDERS[settings.adapter]();
    const env = real && !project.isSample() ? project.env : { EMAIL_OUTBOX: "1" };
    return { ...settings, adapter: createAdapter(provider, { env, root: project.root, log: () => {} }) };
  }

  return new Hono()
    .get("/api/test-send", async (context) => {
      const { adapter, from } = await sender(true);
      const route: TestRoute = { provider: adapter.name === "outbox" ? undefined : adapter.name, from };
      await adapter.close();
      return context.json(route);
    })
    .post("/api/test-send", async (context) => {
      const { to, real, ...wanted } = await readBody(context, request);
      const { subject, html, text } = await renderer.render(wanted);
      const { adapter, from, replyTo } = await sender(real);
      const via = adapter.name;
      const message = { from, replyTo, to, subject: subject || wanted.name, html, text };
      try {
        await sendUnrecorded(
          { adapter, throttle: createThrottle(() => adapter.limits), recent: {} },
          message,
        );
      } catch (error) {
        throw forTheEditor(error);
      } finally {
        await adapter.close();
      }
      return context.json<TestReply>({ via, to });
    });
}

import { Hono } from "hono";
import * as z from "zod/v4";
import { validAutomation } from "../../../core/host/config/validate.js";
import { configSchema } from "../../../scaffolds/runtime/config/schema.js";
import { simulate, type TimelineEntry } from "../../../scaffolds/runtime/engine/simulate.js";
import { isMarketing } from "../../../scaffolds/runtime/engine/step.js";
import { messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { SAMPLE_UNSUBSCRIBE, type SimulationReply } from "../../api.js";
import type { Editor } from "../editor.js";
import { readBody } from "../http.js";
import { SAMPLE_CONFIG } from "../sample.js";
import { propsSchema } from "./templates.js";

const request = z.object({
  /** As it is on screen, saved or not. */
  automation: z.unknown(),
  frequencyCap: configSchema.shape.frequencyCap,
  data: propsSchema,
  at: z.number().min(0).max(Date.UTC(3000, 0)).optional(),
  to: z.string().optional(),
  events: z
    .array(z.object({ after: z.string(), event: z.string().optional(), data: propsSchema.optional() }))
    .max(200)
    .optional(),
});

export function simulateRoutes({ project, renderer }: Editor): Hono {
  /** Renders as a real send would, so a prop that the data lacks shows here. */
  async function withMail(entry: TimelineEntry): Promise<SimulationReply["timeline"][number]> {
    if (entry.template === undefined) return entry;
    try {
      const mail = { name: entry.template, props: entry.props, subject: entry.subject };
      const { subject } = await renderer.render(mail, { strict: true });
      return { ...entry, subject, warning: subject ? undefined : "The mail has no subject." };
    } catch (error) {
      return { ...entry, warning: error instanceof Error ? error.message : messageOf(error) };
    }
  }

  return new Hono().post("/api/simulate", async (context) => {
    const { automation: json, frequencyCap, at = project.now(), ...input } = await readBody(context, request);
    // People simulate an automation before they switch it on, so `enabled` is ignored.
    const automation = { ...validAutomation(json, "The automation"), enabled: true };
    const config = { ...SAMPLE_CONFIG, frequencyCap, automations: [automation] };
    const simulation = simulate(config, automation.id, { ...input, at });
    const link = isMarketing(automation) ? SAMPLE_UNSUBSCRIBE : {};
    const entries = simulation.timeline.map((entry) =>
      entry.props ? { ...entry, props: { ...entry.props, ...link } } : entry,
    );
    const reply: SimulationReply = {
      ...simulation,
      timeline: await Promise.all(entries.map(withMail)),
    };
    return context.json(reply);
  });
}

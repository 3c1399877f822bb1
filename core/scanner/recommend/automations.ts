import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { slug } from "../../host/config/ids.js";
import { validAutomation } from "../../host/config/validate.js";
import type { Recommendation, Template, Trigger } from "../result.js";
import { idOf } from "../templates/catalogue.js";

type Automation = NonNullable<Recommendation["automation"]>;
type Step = Automation["steps"][number];

/** One mail of a sequence. It follows the previous one `after` a delay, or on an `event`. */
interface Stage {
  named: RegExp;
  after?: string;
  event?: string;
}

const JOURNEYS: { id: string; event: string; exitOn?: string; transactional?: true; stages: Stage[] }[] = [
  {
    id: "onboarding",
    event: "user.signup",
    transactional: true,
    stages: [
      {
        named:
          /^(?!.*(change|new|order|reset|login)).*(verif|activat|confirm-?(e?mail|account)|e?mail-confirm)/,
      },
      { named: /welcome/, event: "user.verified" },
      { named: /getting-started|onboarding|tips|follow-?up/, after: "2d" },
    ],
  },
  {
    id: "trial",
    event: "trial.started",
    exitOn: "subscription.started",
    stages: [
      { named: /trial-(start|welcome)/ },
      { named: /trial-(ending|expiring|reminder|will)/, after: "11d" },
      { named: /trial-(ended|expired|over)/, after: "3d" },
    ],
  },
  {
    id: "order",
    event: "order.placed",
    transactional: true,
    stages: [
      { named: /order-(confirm|placed|receipt)/ },
      { named: /shipp|dispatch/, event: "order.shipped" },
      { named: /delivered/, event: "order.delivered" },
    ],
  },
  {
    id: "invitation",
    event: "invitation.sent",
    exitOn: "invitation.accepted",
    transactional: true,
    stages: [
      { named: /^(?!.*(remind|accept)).*invit/ },
      { named: /invit.*remind|remind.*invit/, after: "3d" },
    ],
  },
  {
    id: "failed-payment",
    event: "payment.failed",
    exitOn: "payment.succeeded",
    transactional: true,
    stages: [
      { named: /payment-failed|failed-payment/ },
      { named: /past-due|overdue|payment-reminder/, after: "3d" },
    ],
  },
];

function wordsOf({ name }: Template): string {
  return slug(name.replace(/([a-z\d])([A-Z])/g, "$1-$2"));
}

/** A file keeps its name when it moves to `emails/`. */
function nameOf(template: Template): string {
  return template.line === undefined && /^[a-z\d][\w-]*$/i.test(template.name)
    ? template.name
    : wordsOf(template);
}

function sendStep(template: Template): Step {
  return { id: nameOf(template), type: "send", template: nameOf(template) };
}

function journeys(templates: Template[]): Automation[] {
  const plainestFirst = templates.toSorted((a, b) => a.name.length - b.name.length);
  return JOURNEYS.flatMap(({ id, event, exitOn, transactional, stages }) => {
    const found = stages.flatMap((stage) => {
      const template = plainestFirst.find(
        (candidate) => stages.find(({ named }) => named.test(wordsOf(candidate))) === stage,
      );
      return template ? [{ ...stage, send: sendStep(template) }] : [];
    });
    const steps = found.flatMap(({ send, after, event: awaited }, index): Step[] => {
      const pause = `before-${send.id}`;
      if (index === 0) return [send];
      if (awaited)
        return [
          { id: pause, type: "wait", event: awaited, timeout: "14d", thenSteps: [send.id], elseSteps: [] },
          send,
        ];
      return [{ id: pause, type: "delay", duration: after ?? "1d" }, send];
    });
    const kind = transactional ? "transactional" : "marketing";
    return found.length < 2
      ? []
      : [{ id, kind, trigger: { type: "event", event }, ...(exitOn && { exitOn: [exitOn] }), steps }];
  });
}

function schedules(triggers: Trigger[], templates: Template[]): Automation[] {
  return triggers.flatMap(({ kind, label, sends }) => {
    const template = templates.find((candidate) => idOf(candidate) === sends[0]);
    if (kind !== "cron" || !template || sends.length > 1) return [];
    return [
      {
        id: `scheduled-${nameOf(template)}`,
        trigger: { type: "schedule", cron: label },
        steps: [sendStep(template)],
      },
    ];
  });
}

function isAccepted(automation: Automation): boolean {
  try {
    validAutomation(automation, automation.id);
    return true;
  } catch (error) {
    if (isEmailError(error)) return false;
    throw error;
  }
}

export function automationsFor(templates: Template[], triggers: Trigger[]): Recommendation[] {
  const all = [...journeys(templates), ...schedules(triggers, templates)].filter(isAccepted);
  return [...new Map(all.map((automation) => [automation.id, automation])).values()].map((automation) => {
    const names = automation.steps
      .flatMap((step) => (step.type === "send" ? [`"${step.template}"`] : []))
      .join(", then ");
    const { trigger, id } = automation;
    const message =
      trigger.type === "schedule"
        ? `${names} goes out on a schedule (${trigger.cron}). As the automation "${id}" it would be sent once to each recipient, with retries and opt-outs. Its recipients come from the \`audience\` hook.`
        : `These belong together in one automation, "${id}": ${names}. Its events and timing are a first guess.`;
    return { code: "automation", message, automation };
  });
}

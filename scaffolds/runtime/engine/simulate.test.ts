import { expect, test } from "vitest";
import { simulate } from "./simulate.js";

const trial = {
  id: "trial",
  exitOn: ["account.closed"],
  steps: [
    {
      id: "remind",
      type: "send",
      template: "reminder",
      subject: "Hi {{name}}",
      props: { name: "{{user.name}}" },
    },
    { id: "pause", type: "delay", duration: "2d" },
    {
      id: "check",
      type: "condition",
      field: "user.paid",
      operator: "equals",
      value: false,
      thenSteps: ["last"],
      elseSteps: [],
    },
    { id: "last", type: "send", template: "last-call" },
  ],
};

function run(events = [], more = {}) {
  const data = { user: { name: "Ada", paid: false } };
  return simulate({ automations: [{ ...trial, ...more }] }, "trial", {
    data,
    at: Date.UTC(2030, 0, 1),
    events,
  });
}

test("gives each step once, with its time", () => {
  expect(run()).toMatchObject({
    outcome: "completed",
    timeline: [
      {
        at: "2030-01-01T00:00:00.000Z",
        stepId: "remind",
        type: "send",
        template: "reminder",
        subject: "Hi Ada",
      },
      { at: "2030-01-01T00:00:00.000Z", stepId: "pause", type: "delay" },
      { at: "2030-01-03T00:00:00.000Z", stepId: "check", outcome: "then" },
      { at: "2030-01-03T00:00:00.000Z", stepId: "last", template: "last-call" },
    ],
  });
});

test.each([
  [{ after: "1d", data: { user: { paid: true } } }, 3, "completed"],
  [{ after: "3d", data: { user: { paid: true } } }, 4, "completed"],
  [{ after: "1d", event: "account.closed" }, 2, "exited"],
])("%j leaves %i steps and a run that is %s", (event, steps, outcome) => {
  expect(run([event])).toMatchObject({ outcome, timeline: { length: steps } });
});

test("says why a mail was put off, and only that mail", () => {
  const { timeline } = run([], { sendWindow: { from: "09:00" } });
  expect(timeline[0]).toMatchObject({
    at: "2030-01-01T09:00:00.000Z",
    why: expect.stringContaining("send window"),
  });
  expect(timeline[3].why).toBe("");
});

test("an automation that is off starts no run, and a bad event time is named", () => {
  expect(run([], { enabled: false })).toEqual({ timeline: [], outcome: "disabled" });
  expect(() => run([{ after: "2 dayz" }])).toThrow("2 dayz");
});

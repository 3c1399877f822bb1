const TEMPLATES = ["welcome", "follow-up"];

/** Ten steps, of every type, with a branch inside a branch. */
function round(n) {
  const id = (name) => `${name}-${n}`;
  const send = (name, subject) => ({ id: id(name), type: "send", template: TEMPLATES[n % 2], subject });
  return [
    send("tip", `Tip ${n + 1}: get more out of Acme, {{name}}`),
    { id: id("pause"), type: "delay", duration: "2d" },
    {
      id: id("paying"),
      type: "condition",
      field: "user.plan",
      operator: "equals",
      value: "pro",
      thenSteps: [id("thanks")],
      elseSteps: [id("upgrade")],
    },
    send("thanks", "Thank you for going Pro"),
    { id: id("upgrade"), type: "wait", event: "plan.upgraded", timeout: "3d", elseSteps: [id("offer")] },
    send("offer", "20% off, until Friday"),
    { id: id("rest"), type: "delay", duration: "12h" },
    { id: id("test"), type: "split", branches: ["a", "b"].map((arm) => ({ weight: 50, steps: [id(arm)] })) },
    send("a", "How is it going?"),
    send("b", "One quick question"),
  ];
}

export const FORTY_STEPS = {
  id: "nurture",
  name: "Nurture",
  trigger: { type: "event", event: "trial.started" },
  steps: [0, 1, 2, 3].flatMap(round),
};

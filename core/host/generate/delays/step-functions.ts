import { placeOf } from "../scaffold-paths.js";
import { samFiles, TEMPLATE } from "./sam.js";
import { lambdaScript } from "./scripts.js";
import type { Strategy } from "./strategy.js";

export const stepFunctions: Strategy = {
  name: "step-functions",
  delay: "serverless",
  label: "AWS Step Functions waits, and calls a Lambda function",
  words: /\b(step[- ]?functions?|sfn|state machine)\b/i,
  signs: { packages: ["@aws-sdk/client-sfn"] },
  settings: [
    { key: "EMAIL_STATE_MACHINE_ARN", about: "The StateMachineArn output of the SAM stack" },
    { key: "AWS_REGION", about: "The state machine's region" },
  ],
  scripts: (host) => [lambdaScript(host)],
  files: samFiles,
  instructions: (host) => [
    [
      "Run the email:lambda script, and deploy what it builds. Do both again when a template, the config or a hook changes:",
      `  sam deploy --guided --template ${placeOf(host, TEMPLATE)}`,
      "Then set the app's EMAIL_STATE_MACHINE_ARN to the stack's StateMachineArn, and attach its StartPolicyArn to the app's role.",
    ].join("\n"),
  ],
  leftBehind: "Delete the SAM stack: until then its function goes on sending, with the code that it has.",
};

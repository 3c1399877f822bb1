import { expect, test } from "vitest";
import { missingAwsSetting } from "../../scaffolds/runtime/providers/support/aws-credentials.js";

const region = { AWS_REGION: "eu-west-1" };
const keys = { AWS_ACCESS_KEY_ID: "id", AWS_SECRET_ACCESS_KEY: "secret" };
const ownKeys = { SES_ACCESS_KEY_ID: "id", SES_SECRET_ACCESS_KEY: "secret" };
const production = { ...region, NODE_ENV: "production" };
const ec2 = { "/sys/class/dmi/id/sys_vendor": "Amazon EC2\n" };

test.each([
  ["nothing", {}, {}, "AWS_ACCESS_KEY_ID"],
  ["only a region", production, {}, "AWS_ACCESS_KEY_ID"],
  ["keys, as on Lambda", { ...keys, ...region }, {}, undefined],
  ["keys and no region", keys, {}, "AWS_REGION"],
  ["half a key", { AWS_ACCESS_KEY_ID: "id" }, {}, "AWS_SECRET_ACCESS_KEY"],
  ["SES's own keys", { ...ownKeys, SES_REGION: "eu-west-1" }, {}, undefined],
  ["SES's own keys, and AWS's region", { ...ownKeys, ...region }, {}, undefined],
  ["SES's own keys, and no region", ownKeys, {}, "SES_REGION"],
  [
    "SES's id beside AWS's keys",
    { ...keys, ...region, SES_ACCESS_KEY_ID: "id" },
    {},
    "SES_SECRET_ACCESS_KEY",
  ],
  [
    "SES's secret beside AWS's keys",
    { ...keys, ...region, SES_SECRET_ACCESS_KEY: "s" },
    {},
    "SES_ACCESS_KEY_ID",
  ],
  ["a named profile", { AWS_PROFILE: "mail" }, {}, undefined],
  [
    "a default profile",
    { HOME: "/h" },
    { "/h/.aws/credentials": "[default]\r\naws_access_key_id = a" },
    undefined,
  ],
  ["SSO", { HOME: "/h" }, { "/h/.aws/config": "[default]\nsso_session = a" }, undefined],
  [
    "only other profiles",
    { HOME: "/h" },
    { "/h/.aws/config": "[default]\nregion = a\n[profile b]\nrole_arn = c" },
    "AWS_ACCESS_KEY_ID",
  ],
  ["ECS", { ...region, AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: "/v2" }, {}, undefined],
  ["EKS", { ...region, AWS_WEB_IDENTITY_TOKEN_FILE: "/token" }, {}, undefined],
  ["EC2 in production", production, ec2, undefined],
  ["EC2 elsewhere", region, ec2, "AWS_ACCESS_KEY_ID"],
  ["EC2 on request", { ...region, AWS_EC2_METADATA_DISABLED: "false" }, {}, undefined],
  ["EC2 switched off", { ...production, AWS_EC2_METADATA_DISABLED: "true" }, ec2, "AWS_ACCESS_KEY_ID"],
])("%s", (_, env, files, missing) => {
  expect(missingAwsSetting(env, (path) => files[path] ?? "")).toBe(missing);
});

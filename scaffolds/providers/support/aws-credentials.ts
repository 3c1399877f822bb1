import { readFileSync } from "node:fs";
import type { Env } from "../../runtime/message.js";

const ROLE_SETTINGS = [
  "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
  "AWS_CONTAINER_CREDENTIALS_FULL_URI",
  "AWS_WEB_IDENTITY_TOKEN_FILE",
];

type ReadFile = (path: string) => string;

/** Looks for each source in AWS's standard chain, from variables and local files alone. */
export function missingAwsSetting(env: Env, read: ReadFile = readOrEmpty): string | undefined {
  if (env.AWS_ACCESS_KEY_ID && !env.AWS_SECRET_ACCESS_KEY) return "AWS_SECRET_ACCESS_KEY";
  // A profile can name its own region.
  if (env.AWS_PROFILE || hasDefaultProfile(env, read)) return undefined;
  const found = env.AWS_ACCESS_KEY_ID || ROLE_SETTINGS.some((name) => env[name]) || hasEc2Role(env, read);
  if (!found) return "AWS_ACCESS_KEY_ID";
  return env.AWS_REGION || env.AWS_DEFAULT_REGION ? undefined : "AWS_REGION";
}

function hasDefaultProfile(env: Env, read: ReadFile): boolean {
  const home = env.HOME ?? env.USERPROFILE;
  const files = [
    env.AWS_SHARED_CREDENTIALS_FILE ?? (home && `${home}/.aws/credentials`),
    env.AWS_CONFIG_FILE ?? (home && `${home}/.aws/config`),
  ];
  return files.some((file) => {
    const section = file && /^\[(?:profile )?default\]([^[]*)/m.exec(read(file))?.[1];
    return /^\s*(aws_access_key_id|role_arn|sso_|credential_process|login_session)/m.test(section || "");
  });
}

/** EC2 sets no variable. Outside production a machine's role is used only on request: it may be a CI runner. */
function hasEc2Role(env: Env, read: ReadFile): boolean {
  if (env.AWS_EC2_METADATA_DISABLED) return env.AWS_EC2_METADATA_DISABLED === "false";
  return env.NODE_ENV === "production" && read("/sys/class/dmi/id/sys_vendor").startsWith("Amazon EC2");
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

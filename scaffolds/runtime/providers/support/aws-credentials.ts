import { readFileSync } from "node:fs";
import type { Env } from "../../mail/message.js";

const ROLE_SETTINGS = [
  "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
  "AWS_CONTAINER_CREDENTIALS_FULL_URI",
  "AWS_WEB_IDENTITY_TOKEN_FILE",
];

type ReadFile = (path: string) => string;

interface AwsKeys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/** Some platforms fill the AWS_ names with values of their own, so the two sets of keys are never mixed. */
function keyPrefix(env: Env): "SES" | "AWS" {
  return env.SES_ACCESS_KEY_ID || env.SES_SECRET_ACCESS_KEY ? "SES" : "AWS";
}

export function sesKeys(env: Env): AwsKeys | undefined {
  const prefix = keyPrefix(env);
  const accessKeyId = env[`${prefix}_ACCESS_KEY_ID`];
  const secretAccessKey = env[`${prefix}_SECRET_ACCESS_KEY`];
  const sessionToken = env[`${prefix}_SESSION_TOKEN`];
  if (!accessKeyId || !secretAccessKey) return undefined;
  return { accessKeyId, secretAccessKey, ...(sessionToken && { sessionToken }) };
}

export function sesRegion(env: Env): string | undefined {
  return env.SES_REGION || env.AWS_REGION || env.AWS_DEFAULT_REGION;
}

/** Looks for SES's own keys, then at each source in AWS's standard chain. It reads only variables and local files. */
export function missingAwsSetting(env: Env, read: ReadFile = readOrEmpty): string | undefined {
  const prefix = keyPrefix(env);
  const id = env[`${prefix}_ACCESS_KEY_ID`];
  if (id && !env[`${prefix}_SECRET_ACCESS_KEY`]) return `${prefix}_SECRET_ACCESS_KEY`;
  if (!id && prefix === "SES") return "SES_ACCESS_KEY_ID";
  // A profile can name its own region.
  if (env.AWS_PROFILE || hasDefaultProfile(env, read)) return undefined;
  const found = id || ROLE_SETTINGS.some((name) => env[name]) || hasEc2Role(env, read);
  if (!found) return "AWS_ACCESS_KEY_ID";
  return sesRegion(env) ? undefined : `${prefix}_REGION`;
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

/** EC2 sets no variable. Outside production the machine may be a CI runner, so its role is used only on request. */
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

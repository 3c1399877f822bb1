import { posix } from "node:path";
import { parseDocument } from "yaml";
import type { ProviderSetting } from "../../../../scaffolds/runtime/mail/message.js";
import type { Host } from "../../host.js";
import type { Setup } from "../../manifest.js";
import type { FileChange } from "../../plan/plan.js";
import { PROVIDER_FACTS } from "../../providers.js";
import { placeOf, readScaffold } from "../scaffold-paths.js";
import { storeNamed } from "../stores.js";

export const TEMPLATE = "app/delays/aws/template.yaml";
const STATE_MACHINE = "app/delays/aws/state-machine.json";
const FUNCTION = ["Resources", "Function", "Properties"];

function settingsOf({ provider, send }: Setup): Omit<ProviderSetting, "about">[] {
  const keys = [
    "EMAIL_DATABASE_URL",
    ...(storeNamed(send?.store)?.remoteSettings ?? []),
    "UNSUBSCRIBE_BASE_URL",
    "UNSUBSCRIBE_SECRET",
  ];
  return [
    ...keys.map((key) => ({ key })),
    // Lambda sets AWS's own variables, from the function's role and region.
    ...(provider === "ses"
      ? [{ key: "SES_CONFIGURATION_SET", optional: true }]
      : PROVIDER_FACTS[provider].settings),
  ];
}

/** The template gains a parameter for each setting of this host's store and provider. */
function template(host: Host, setup: Setup): string {
  const document = parseDocument(readScaffold(TEMPLATE), { logLevel: "silent" });
  const tagged = (tag: string, value: string): unknown => Object.assign(document.createNode(value), { tag });
  const folder = posix.dirname(placeOf(host, TEMPLATE));
  document.setIn([...FUNCTION, "CodeUri"], posix.relative(folder, ".email/lambda"));
  for (const { key, optional, value = "" } of settingsOf(setup)) {
    const name = key.toLowerCase().replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
    const secret = /DATABASE|SECRET|KEY|PASS/.test(key) ? { NoEcho: true } : {};
    document.setIn(["Parameters", name], {
      Type: "String",
      ...secret,
      ...(optional && { Default: value }),
      Description: `The app's ${key}.`,
    });
    document.setIn([...FUNCTION, "Environment", "Variables", key], tagged("!Ref", name));
  }
  if (setup.provider === "ses") {
    const Resource = ["identity", "configuration-set"].map((kind) =>
      tagged("!Sub", `arn:\${AWS::Partition}:ses:\${AWS::Region}:\${AWS::AccountId}:${kind}/*`),
    );
    document.addIn([...FUNCTION, "Policies"], {
      Statement: [{ Effect: "Allow", Action: "ses:SendEmail", Resource }],
    });
  }
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

export function samFiles(host: Host, setup: Setup): FileChange[] {
  return [
    { path: placeOf(host, TEMPLATE), content: template(host, setup), policy: "generated" },
    { path: placeOf(host, STATE_MACHINE), content: readScaffold(STATE_MACHINE), policy: "generated" },
  ];
}

import { defineAction } from "../action.js";
import { list, wrongCall } from "../question.js";
import { migrate } from "./migrate.js";

export const action = defineAction({
  summary: "Map the mail that this app already sends: providers, templates and trigger points.",
  questions: {
    senders: list({
      flag: "--sender",
      prompt: "A function that sends mail, such as deliver or mailer.deliver",
    }),
    include: list({
      flag: "--include",
      prompt: "A glob of templates or mail code to include, even if Git ignores it",
    }),
  },
  subcommands: { migrate },
  async run({ cwd }, { given: { senders = [], include = [] } }) {
    const invalid = senders.find((name) => !/^[\p{ID_Continue}$#]+(\.[\p{ID_Continue}$#]+)*$/u.test(name));
    if (invalid !== undefined) {
      throw wrongCall(
        `--sender can't be ${JSON.stringify(invalid)}.`,
        "Give a function's name as it is called, such as deliver or mailer.deliver.",
      );
    }
    if (include.includes("")) throw wrongCall("--include is empty.", 'Give a glob, such as "views/mail/**".');
    const [{ scan }, { report }] = await Promise.all([
      import("../../core/scanner/index.js"),
      import("./report.js"),
    ]);
    const result = await scan(cwd, { senders, include });
    return { data: { ...result }, text: report(result) };
  },
});

// A rewrite or a subject that the model suggests. Nothing changes until the user accepts it.
import type { Editor } from "@tiptap/core";
import { closeHistory } from "@tiptap/pm/history";
import { Heading, Scissors, WandSparkles } from "lucide-react";
import { EmailError } from "../../../../scaffolds/runtime/mail/errors.js";
import { type AiTask, MAX_AI_CHARACTERS } from "../../../compose/document.js";
import { createStore } from "../../state/store.js";
import type { MenuItem } from "../../ui/menu.js";
import { notify, notifyFailure } from "../notices.js";
import { aiStatus, ask } from "./ask.js";
import { draftText, passageOf, withoutTags } from "./passage.js";

type Task = Exclude<AiTask, "complete">;
type Accept = (setSubject: (subject: string) => void) => void;

interface Proposal {
  task: Task;
  text: string;
  /** Undefined while the answer is still streaming. */
  accept?: Accept;
  close(): void;
}

export const proposal = createStore<Proposal | undefined>(undefined);

interface Question {
  text: string;
  /** Throws if the answer can't be used. */
  read(answer: string): Accept;
}

function subjectQuestion({ state: { doc } }: Editor, from: number, to: number): Question {
  const text = draftText(doc, from, to).trim().slice(0, MAX_AI_CHARACTERS);
  function read(answer: string): Accept {
    const subject = (answer.trim().split("\n")[0] ?? "").replace(/^["“](.*)["”]$/, "$1");
    const invented = subject.match(/\{\{.*?\}\}/g)?.find((variable) => !text.includes(variable));
    if (subject && !invented) return (setSubject) => setSubject(subject);
    throw new EmailError(
      "ai_unusable",
      invented ? `The answer has made up ${invented}.` : "The answer is empty.",
      "Try again.",
    );
  }
  return { text, read };
}

function rewriteQuestion(editor: Editor, from: number, to: number): Question {
  const passage = passageOf(editor.state.doc, from, to);
  function read(answer: string): Accept {
    const changes = passage.read(answer).reverse();
    return () => {
      const tr = closeHistory(editor.state.tr);
      for (const { from, to, content } of changes) tr.replaceWith(from, to, content);
      editor.view.dispatch(tr);
    };
  }
  return { text: passage.text, read };
}

export function sayAiIsOff(): void {
  notify("ai", {
    tone: "warning",
    title: "AI is off, so nothing leaves this machine.",
    lines: [aiStatus.get().hint],
  });
}

export async function propose(editor: Editor, task: Task, from: number, to: number): Promise<void> {
  proposal.get()?.close();
  if (!aiStatus.get().label) return sayAiIsOff();
  const { text, read } = (task === "subject" ? subjectQuestion : rewriteQuestion)(editor, from, to);
  if (!text) return notify("ai", { tone: "warning", title: "There is no text to work from.", lines: [] });
  const request = new AbortController();
  function close(): void {
    request.abort();
    editor.off("update", close).off("destroy", close);
    proposal.set(undefined);
  }
  editor.on("update", close).on("destroy", close);
  notify("ai", undefined);
  const show = (answer: string, accept?: Accept): void =>
    proposal.set({ task, text: withoutTags(answer), accept, close });
  show("");
  try {
    const answer = await ask({ task, text }, request.signal, show);
    show(answer, read(answer));
  } catch (error) {
    if (request.signal.aborted) return;
    close();
    notifyFailure("ai", "No suggestion.", error);
  }
}

export function aiItems(editor: Editor): MenuItem[] {
  const { from, to } = editor.state.selection;
  const run = (task: Task) => (): void => {
    editor.view.focus();
    void propose(editor, task, from, to);
  };
  return [
    { label: "Rewrite", icon: WandSparkles, run: run("rewrite") },
    { label: "Shorten", icon: Scissors, run: run("shorten") },
    { label: "Suggest a subject", icon: Heading, run: run("subject") },
  ];
}

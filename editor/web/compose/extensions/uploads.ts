// Image uploads: the request, pasted and dropped files, and keeping temporary images out of the undo history.
import { findChildren } from "@tiptap/core";
import type { Node, ResolvedPos } from "@tiptap/pm/model";
import { Plugin, Selection, type Transaction } from "@tiptap/pm/state";
import { ReplaceStep } from "@tiptap/pm/transform";
import type { EditorView } from "@tiptap/pm/view";
import { EmailError } from "../../../../scaffolds/runtime/mail/errors.js";
import type { Failure } from "../../../api.js";
import { MAX_IMAGE_BYTES } from "../../../compose/document.js";
import { createStore } from "../../state/store.js";
import { notify, notifyFailure } from "../notices.js";
import { BODY_WIDTH, widthInside } from "./widths.js";

/** The uploads in progress. Each settles once the document shows its result. */
export const uploads = createStore<Promise<unknown>[]>([]);
const naturalWidths = new Map<string, number>();

export const isPending = ({ type, attrs }: Node): boolean =>
  type.name === "image" && String(attrs.src).startsWith("blob:");

async function send(file: File): Promise<{ url: string }> {
  if (file.size > MAX_IMAGE_BYTES) {
    const message = `It is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MB.`;
    throw new EmailError("too_large", message, "Scale it down: a width of 1200 pixels is enough for a mail.");
  }
  const response = await fetch("/api/compose/image", { method: "POST", body: file });
  const { url, error }: { url: string; error?: Failure } = await response.json();
  if (error) throw new EmailError(error.code, error.message, error.hint);
  const bitmap = await createImageBitmap(file).catch(() => undefined);
  if (bitmap) naturalWidths.set(url, bitmap.width);
  return { url };
}

export function uploadImage(file: File): Promise<{ url: string }> {
  if (uploads.get().length === 0) notify("upload", undefined);
  const sent = send(file);
  const settled: Promise<unknown> = sent
    .catch((error: unknown) => notifyFailure("upload", `${file.name} wasn’t uploaded.`, error))
    .then(() => new Promise((done) => setTimeout(done)))
    .then(() => uploads.set(uploads.get().filter((other) => other !== settled)));
  uploads.set([...uploads.get(), settled]);
  return sent;
}

/** Wraps the editor's handler, which takes only one file, ignores the drop position, and pastes Word's text as an image. */
export function handleImageFiles(handler: Plugin): Plugin {
  function take(view: EditorView, files: FileList): true {
    for (const file of files) {
      const clipboardData = new DataTransfer();
      // Every file is passed on as an image. The server checks its content, and explains a refusal.
      clipboardData.items.add(new File([file], file.name, { type: "image/*" }));
      const event = new ClipboardEvent("paste");
      Object.defineProperty(event, "clipboardData", { value: clipboardData });
      handler.props.handlePaste?.call(handler, view, event, view.state.selection.content());
    }
    return true;
  }
  return new Plugin({
    props: {
      handlePaste(view, { clipboardData }, { content }) {
        const hasText = clipboardData?.getData("text/html") && content.textBetween(0, content.size).trim();
        return clipboardData?.files.length && !hasText ? take(view, clipboardData.files) : false;
      },
      handleDrop(view, { dataTransfer, clientX, clientY }, _slice, moved) {
        if (moved || !dataTransfer?.files.length) return false;
        const at = view.posAtCoords({ left: clientX, top: clientY });
        if (at) view.dispatch(view.state.tr.setSelection(Selection.near(view.state.doc.resolve(at.pos))));
        return take(view, dataTransfer.files);
      },
    },
  });
}

function widthAt($pos: ResolvedPos): number {
  let width = BODY_WIDTH;
  for (let depth = 1; depth <= $pos.depth; depth++) {
    width = widthInside($pos.node(depth).type.name, $pos.node(depth).childCount, width);
  }
  return width;
}

/** The position at which a transaction replaces or removes a temporary image, if it does. */
function endedUpload({ steps: [step, ...others], before }: Transaction): number | undefined {
  if (!(step instanceof ReplaceStep) || others.length > 0 || step.to !== step.from + 1) return undefined;
  const node = before.nodeAt(step.from);
  return node && isPending(node) ? step.from : undefined;
}

export function finishUploads(): Plugin {
  return new Plugin({
    filterTransaction(tr) {
      const at = endedUpload(tr);
      if (at === undefined) return true;
      tr.setMeta("addToHistory", false);
      const natural = naturalWidths.get(tr.doc.nodeAt(at)?.attrs.src) ?? Number.POSITIVE_INFINITY;
      const replaced = tr.doc.content.size === tr.before.content.size;
      if (replaced && natural < widthAt(tr.doc.resolve(at)))
        tr.setNodeAttribute(at, "width", String(natural));
      return true;
    },
    appendTransaction(transactions, _before, { doc, tr }) {
      if (uploads.get().length > 0 || !transactions.some((one) => one.getMeta("history$"))) return null;
      for (const { pos } of findChildren(doc, isPending).reverse()) tr.delete(pos, pos + 1);
      return tr.docChanged ? tr : null;
    },
  });
}

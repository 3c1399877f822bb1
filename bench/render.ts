import { join } from "node:path";
import { render, toPlainText } from "@react-email/render";
import { createElement, type FunctionComponent } from "react";
import { createCampaignRenderer } from "../core/campaign/render/index.js";
import { packageRoot } from "../core/package-root.js";
import { findTemplate } from "../core/templates/find.js";
import { listTemplates, type TemplateFile } from "../core/templates/list.js";
import { loadTemplate } from "../core/templates/load.js";
import { isRecord } from "../scaffolds/runtime/mail/data.js";
import type { Props } from "../scaffolds/runtime/mail/template.js";
import { elapsedMs, type Measure, median } from "./measure.js";

const ROUNDS = 5;
const FAST_ROWS = 2000;
const PEER_ROWS = 20;

interface Timing {
  name: string;
  /** Microseconds a mail. */
  fast: number;
  peer: number;
}

/** No string is the same in two rows. */
function varied(props: Props, row: number): Props {
  const vary = (value: unknown): unknown => {
    if (typeof value === "string") return `${value}${row}`;
    return Array.isArray(value) ? value.map(vary) : isRecord(value) ? varied(value, row) : value;
  };
  return Object.fromEntries(Object.entries(props).map(([key, value]) => [key, vary(value)]));
}

/** Both sides take turns. Ours includes building the shape and the sampled full renders; the peer is warmed first. */
async function time(file: TemplateFile): Promise<Timing> {
  const template = await loadTemplate(file);
  const sample = { ...template.previewProps, unsubscribeUrl: "https://example.com/unsubscribe?list=news&t=" };
  const rows = Array.from({ length: FAST_ROWS }, (_, row) => varied(sample, row));
  const renderer = await createCampaignRenderer(template, { fast: true, columns: Object.keys(sample) });
  // A template's own type says `never`, since nothing else can vouch for its props.
  const component = template.module.default as FunctionComponent<Props>;
  const peerRound = async (): Promise<void> => {
    for (const props of rows.slice(0, PEER_ROWS)) toPlainText(await render(createElement(component, props)));
  };
  const fastRound = async (): Promise<void> => {
    // Measuring the bytes makes V8 join the pieces, as a send would.
    for (const props of rows) {
      const { html, text } = await renderer.render(props);
      Buffer.byteLength(html + text);
    }
  };
  await peerRound();
  const timing = { name: file.name, fast: 0, peer: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    timing.peer += ((await elapsedMs(peerRound)) * 1000) / PEER_ROWS / ROUNDS;
    timing.fast += ((await elapsedMs(fastRound)) * 1000) / FAST_ROWS / ROUNDS;
  }
  const { path, reason } = renderer.report();
  if (path !== "fast") throw new Error(`${file.name}: ${reason}`);
  return timing;
}

export default async function renderBench(): Promise<Measure[]> {
  const kinds = listTemplates(join(packageRoot, "scaffolds", "emails")).filter((kind) => !kind.placeholder);
  const tailwind = findTemplate(join(packageRoot, "tests", "fast-render", "emails"), "tailwind");
  const timings: Timing[] = [];
  for (const file of [...kinds, tailwind]) timings.push(await time(file));
  const ratio = ({ fast, peer }: Timing): number => peer / fast;
  const shown = (timing: Timing): string => `${timing.name} ${ratio(timing).toFixed(0)}×`;
  const middle = (side: "fast" | "peer"): string => median(timings.map((timing) => timing[side])).toFixed(0);
  const sorted = timings.toSorted((a, b) => ratio(a) - ratio(b));
  return [
    {
      name: "campaign rendering against render plus toPlainText",
      value: median(timings.map(ratio)),
      target: { atLeast: 30 },
      detail:
        `${middle("fast")} µs against ${middle("peer")} µs a mail, medians of ${timings.length} templates at ` +
        `${ROUNDS * FAST_ROWS} rows each, NODE_ENV=${process.env.NODE_ENV ?? "(unset)"}; ` +
        `from ${[sorted[0], sorted.at(-1)].map((timing) => timing && shown(timing)).join(" to ")}`,
    },
  ];
}

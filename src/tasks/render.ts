// `render`: a drawing of the model, its net or its reduced net, with a deadlock or the critical cycle marked.
import { Budget } from "../base/budget.ts";
import { placesOf } from "../models/lowered.ts";
import { lower, type Model } from "../models/model.ts";
import { eventGraphOf } from "../net/event-graph.ts";
import type { Marks } from "../output/drawing.ts";
import { check } from "./check.ts";
import { asUnknown, type Header, headerOf, type Options, oneOf, type Unknown } from "./job.ts";
import { reduce } from "./reduce.ts";
import { throughput } from "./throughput.ts";

export type RenderOptions = Options & Readonly<{ view?: "model" | "net" | "reduced"; format?: "dot" | "svg" }>;

type Drawn = Readonly<{ verdict: "holds"; marked: Marks["kind"] | null; text: string }>;

export type RenderResult = Header & Readonly<{ view: string; format: string }> & (Drawn | Unknown);

/** The drawing is what was asked for, so the analysis behind its marks gets little of the time. */
const MOST_SECONDS_FOR_MARKS = 5;

export async function render(model: Model, options: RenderOptions = {}): Promise<RenderResult> {
  const view = oneOf("--view", options.view ?? "model", ["model", "net", "reduced"]);
  const format = oneOf("--format", options.format ?? "dot", ["dot", "svg"]);
  const budget = Budget.start(options.timeout, options.signal);
  const header = { ...headerOf(model), view, format };
  const smaller = view === "reduced" ? await reduce(model, options) : undefined;
  if (smaller?.verdict === "unknown") return { ...header, verdict: "unknown", reason: smaller.reason };

  const lowered = lower(model);
  const timeout = Math.min(MOST_SECONDS_FOR_MARKS, (options.timeout ?? Infinity) / 4);
  // The reduced net has cycles of its own, but no times unless it has kept the period.
  const timed = smaller?.preserved.includes("period") ?? true;
  const marks =
    lowered.free.length > 0 ? undefined : await marksOf(smaller?.output ?? model, timed, { ...options, timeout });
  const { drawDataflow, drawNet, toSvg } = await import("../output/draw.ts");
  const free = new Set(lowered.free.flatMap(placesOf).map((place) => lowered.net.places[place].name));
  const roles = new Map(lowered.net.places.map(({ name }, at) => [name, lowered.roles[at].kind]));
  const drawing =
    model.kind === "dataflow" && view === "model"
      ? drawDataflow(model, marks)
      : drawNet(smaller?.output.net ?? lowered.net, { roles, free }, marks);
  const finish = async (): Promise<Drawn> => {
    return {
      verdict: "holds",
      marked: marks?.kind ?? null,
      text: format === "svg" ? await toSvg(drawing, budget) : drawing.dot,
    };
  };
  return { ...header, ...(await finish().catch(asUnknown)) };
}

async function marksOf(model: Model, timed: boolean, options: Options): Promise<Marks | undefined> {
  const isEventGraph = eventGraphOf(lower(model).net) !== undefined;
  const [progress] = Object.values(
    (await check(model, { ...options, properties: [isEventGraph ? "live" : "deadlock-free"] })).properties,
  );
  if (progress.verdict === "fails") {
    const waits = progress.waits ?? [];
    const transitions = new Set(waits.map((wait) => wait.actor));
    const places = new Map(
      waits.map(({ place, lacks, holds, needs }) => [
        place,
        `${lacks === "room" ? "room for" : "holds"} ${holds} of ${needs}`,
      ]),
    );
    return { kind: "deadlock", caption: "Deadlock", transitions, places };
  }
  const result = isEventGraph && timed && progress.verdict === "holds" ? await throughput(model, options) : undefined;
  if (result?.verdict !== "holds" || result.period === "0") return undefined;
  const caption = `Critical cycle, period ${result.period}${model.unit ? ` ${model.unit}` : ""}`;
  return {
    kind: "critical",
    caption,
    transitions: new Set(result.critical.actors),
    places: new Map(result.critical.places.map((place) => [place, ""])),
  };
}

// `reduce`: a smaller net, and the steps to it.
import { InputError } from "../base/errors.ts";
import { filled } from "../base/lists.ts";
import { suggest } from "../base/suggest.ts";
import { Fraction } from "../math/fraction.ts";
import { AS_WRITTEN } from "../models/common.ts";
import { placesOf } from "../models/lowered.ts";
import { kindOf, lower, type Model } from "../models/model.ts";
import type { NetModel } from "../models/net/types.ts";
import { type Net, type NetSize, PROPERTIES, type Property, sizeOf } from "../net/net.ts";
import { type Reduction, reduceNet, unreduced } from "../reduce/engine.ts";
import { asUnknown, type Header, headerOf, Job, type Options, oneOf, type Unknown } from "./job.ts";

export type ReduceOptions = Options &
  Readonly<{
    /** By default what `check` asks of a net, and `consistent`, `live` and `period` for a dataflow model. */
    preserve?: readonly (Property | "period")[];
    /** Places, transitions, channels or actors that must stay. */
    keep?: readonly string[];
  }>;

type Smaller = Readonly<{
  verdict: "holds";
  reduced: NetSize;
  steps: readonly Readonly<{ rule: string; description: string }>[];
  /** The reduced net. Free tokens stand in it as 0. */
  output: NetModel;
}>;

export type ReduceResult = Header & Readonly<{ preserved: readonly string[] }> & (Smaller | Unknown);

export function reduce(model: Model, options: ReduceOptions = {}): Promise<ReduceResult> {
  return Job.run(model, options, async ({ budget, settings }) => {
    const asked = options.preserve?.length ? options.preserve : usualGoals(model);
    const preserve = [...new Set(asked)].map((goal) => oneOf("--preserve", goal, [...PROPERTIES, "period"]));
    const timed = preserve.includes("period");
    const { net } = lower(model);
    const request = { preserve, ...kept(model, options.keep ?? [], timed) };
    const attempt = async (): Promise<Smaller> => {
      const reduction = settings.reduce ? await budget.run(reduceNet(net, request)) : unreduced(net);
      const steps = reduction.steps.map(({ rule, step }) => ({ rule, description: step.explain() }));
      return { verdict: "holds", reduced: sizeOf(reduction.net), steps, output: asModel(model, reduction, timed) };
    };
    return { ...headerOf(model), preserved: preserve, ...(await attempt().catch(asUnknown)) };
  });
}

function usualGoals(model: Model): readonly (Property | "period")[] {
  if (model.kind === "dataflow") return ["consistent", "live", "period"];
  return [...kindOf(model).properties, ...(model.requirements.length > 0 ? (["period"] as const) : [])];
}

function kept(
  model: Model,
  names: readonly string[],
  timed: boolean,
): { keepPlaces: number[]; keepTransitions: number[] } {
  const { net, roles, free } = lower(model);
  const keepPlaces = free.flatMap(placesOf);
  const keepTransitions = timed ? model.requirements.flatMap(({ of }) => of ?? []) : [];
  for (const name of names) {
    const places = [...roles.keys()].filter(
      (at) => net.places[at].name === name || (roles[at].kind === "space" && roles[at].name === name),
    );
    const transitions = [...net.transitions.keys()].filter((at) => net.transitions[at].name === name);
    if (places.length + transitions.length === 0) {
      const known = [...net.places, ...net.transitions].map((node) => node.name);
      throw new InputError(
        "unknown-name",
        `--keep names '${name}', which the model does not have`,
        suggest(name, known, "names are case-sensitive"),
      );
    }
    keepPlaces.push(...places);
    keepTransitions.push(...transitions);
  }
  return { keepPlaces, keepTransitions };
}

function asModel({ name, unit, requirements }: Model, { net, transitions }: Reduction, timed: boolean): NetModel {
  const moved = requirements.map(({ bound, of }) => ({
    bound,
    of: of === undefined ? undefined : transitions.indexOf(of),
  }));
  const base = { kind: "net", name, shaping: AS_WRITTEN, notes: [] } as const;
  return timed ? { ...base, unit, net, requirements: moved } : { ...base, net: withoutTimes(net), requirements: [] };
}

/** Times that were not preserved would mislead, so they are set back to the default. */
function withoutTimes({ places, transitions }: Net): Net {
  const plain = transitions.map((transition) => {
    const times = filled(transition.times.length, Fraction.ONE);
    return { ...transition, times, outputs: transition.outputs.map((arc) => ({ ...arc, delays: times })) };
  });
  return { places, transitions: plain };
}

// The direct algorithms for nets without choice. They settle everything but safety.
import type { Budget } from "../../base/budget.ts";
import { filled } from "../../base/lists.ts";
import { type Work, within } from "../../base/work.ts";
import { dependencies, eventGraphOf } from "../../net/event-graph.ts";
import type { Net, NetSize, Property } from "../../net/net.ts";
import { decideBalance } from "../balance.ts";
import { decideBounded, sourceParts } from "../boundedness.ts";
import {
  decideLiveness,
  type Liveness,
  type Starving,
  starving,
  starvingWithTrace,
  traceOf,
} from "../liveness/liveness.ts";
import { decidePart } from "../liveness/part.ts";
import { ENDLESS, heldBy, neededBy, Runner, runUntil } from "../liveness/runner.ts";
import { Reduced } from "../reduced.ts";
import type { Finding, Method, Settings } from "./method.ts";

/** The verdict stands without a trace, so finding one may not take the whole budget. */
const EFFORT_FOR_A_TRACE = 2e8;

function starvedFinding({ fired, cycle, waits, trace }: Starving): Finding {
  const blocked = cycle.map((edge) => ({
    transition: edge.to,
    place: edge.place,
    holds: heldBy(edge, fired),
    needs: neededBy(edge, fired),
  }));
  return { holds: false, method: "starvation", evidence: [{ kind: "starved", waits, trace }], trace, blocked };
}

export class EventGraphMethod implements Method {
  private reduced: Reduced | undefined;
  private liveness: Liveness | undefined;
  private live: Finding | undefined;

  constructor(
    private readonly net: Net,
    private readonly settings: Settings,
  ) {}

  get reducedSize(): NetSize | undefined {
    return this.reduced?.size;
  }

  async decide(property: Property, budget: Budget): Promise<Finding | undefined> {
    const graph = eventGraphOf(this.net);
    if (!graph || property === "safe") return undefined;
    if (property === "consistent") return decideBalance(this.net, graph);
    if (property === "bounded") return budget.run(decideBounded(new Reduced(this.net)));
    return budget.run(this.decideProgress(property));
  }

  private *decideProgress(property: "live" | "deadlock-free" | "quasi-live"): Work<Finding | undefined> {
    this.reduced ??= yield* Reduced.of(
      this.net,
      this.settings.reduce ? { preserve: ["live", "deadlock-free", "quasi-live"] } : undefined,
    );
    const { reduced } = this;
    this.liveness ??= yield* decideLiveness(reduced);
    const { liveness } = this;
    if (property === "deadlock-free" && !(liveness.live && this.net.transitions.length > 0))
      return yield* decideDeadlock(reduced);
    if (liveness.live)
      this.live ??= { holds: true, method: "cycle by cycle", evidence: [{ kind: "live", parts: liveness.parts }] };
    else if (property === "quasi-live") return yield* decideQuasiLive(reduced);
    else {
      const traced = yield* within(EFFORT_FOR_A_TRACE, starvingWithTrace(reduced, liveness));
      this.live ??= starvedFinding(traced ?? starving(reduced, liveness, false));
    }
    return this.live;
  }
}

/** Something can always fire if a part that nothing feeds is live. Otherwise everything comes to rest. */
function* decideDeadlock(reduced: Reduced): Work<Finding | undefined> {
  for (const part of sourceParts(reduced.graph)) {
    const found = yield* decidePart(reduced, part);
    if (!found.live) continue;
    const members = reduced.lifting.members(part.nodes.map((node) => node.transition));
    const scope = members.map((transition) => reduced.net.transitions[transition].name);
    return {
      holds: true,
      method: "cycle by cycle",
      evidence: [{ kind: "live", scope, parts: found.proof ? [found.proof] : [] }],
    };
  }
  const graph = dependencies(reduced.graph);
  const runner = new Runner(graph);
  const trace = traceOf(reduced, yield* runner.runTo(filled(graph.nodes.length, ENDLESS)));
  const rest = starving(reduced, { live: false, graph, fired: runner.fired }, true);
  return rest.waits.length === reduced.net.transitions.length ? starvedFinding({ ...rest, trace }) : undefined;
}

function* decideQuasiLive(reduced: Reduced): Work<Finding | undefined> {
  const graph = dependencies(reduced.graph);
  const { runner, run, reached } = yield* runUntil(graph, filled(graph.nodes.length, 1n), (starved, fired) =>
    [...starved.keys()].some((node) => fired[node] === 0n),
  );
  const trace = traceOf(reduced, run);
  if (reached) return trace && { holds: true, method: "one run", evidence: [{ kind: "runs", traces: [trace] }] };
  const found = starving(reduced, { live: false, graph, fired: runner.fired }, true);
  const never = new Set(found.waits.flatMap(([name, limit]) => (limit === "0" ? name : [])));
  const transitions = reduced.net.transitions.flatMap(({ name }, at) => (never.has(name) ? at : []));
  return { ...starvedFinding({ ...found, trace }), transitions };
}

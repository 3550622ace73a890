// The methods for one net, tried in turn until one settles the property.
import { type Budget, orStopped, Stopped } from "../base/budget.ts";
import { eventGraphOf } from "../net/event-graph.ts";
import type { Net, NetSize, Property } from "../net/net.ts";
import { EventGraphMethod } from "./methods/event-graph.ts";
import { ExploreMethod } from "./methods/explore.ts";
import type { Finding, Method, Settings } from "./methods/method.ts";
import { Z3Method } from "./methods/z3.ts";

export class Portfolio {
  private readonly methods: readonly Method[];
  private readonly findings: Map<Property, Finding> = new Map();

  constructor(net: Net, settings: Settings) {
    const direct = new EventGraphMethod(net, settings);
    const [explore, z3] = [new ExploreMethod(net, settings), new Z3Method(net, settings, direct)];
    // Z3 is exact on event graphs. On other nets it knows only invariants, and a small net is explored before it loads.
    const auto = eventGraphOf(net) ? [direct, z3, explore] : [explore, z3];
    this.methods = settings.engine === "z3" ? [z3, direct, explore] : auto;
  }

  /** The size of the reduced net, once a method has worked on one. */
  get reducedSize(): NetSize | undefined {
    return this.methods.find((method) => method.reducedSize)?.reducedSize;
  }

  /** Throws `Stopped` if no method can tell. */
  async decide(property: Property, budget: Budget): Promise<Finding> {
    let stopped: Stopped | undefined;
    for (const method of this.methods) {
      const finding = this.findings.get(property) ?? (await orStopped(method.decide(property, budget)));
      if (finding instanceof Stopped) stopped ??= finding;
      else if (finding) {
        this.findings.set(property, finding);
        return finding;
      }
    }
    throw stopped ?? new Stopped("no method applies to this net");
  }
}
